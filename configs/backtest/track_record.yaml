caveat: >-
  These rates rest on US insurers, many of them small, on paid claims, and on a mechanical chain
  ladder with no actuary's judgement. They are evidence about a method, not a verdict on a European insurer.
methods: {}
