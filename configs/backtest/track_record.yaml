# Each method's record on the CAS Schedule P data, described in docs/backtest.md.
# Written by `python -m solvency.backtest.record`. Do not edit.
caveat: These rates rest on US insurers, many of them small, on paid claims, and on
  a mechanical chain ladder with no actuary's judgement. They are evidence about a
  method, not a verdict on a European insurer.
methods:
  standard_formula:
    windows: 2930
    not_applicable: 0
    failed: 0
    sample: 2,930 windows valued from 1997 to 2007.
    simulations: 10000
    one_year:
      windows: 2930
      companies: 231
      median_error: 0.02161
      mean_absolute_error: 0.2096
      error_cv: 0.00821
      breaches: 333
      breach_rate: 0.11365
      breach_interval:
      - 0.09759
      - 0.13005
      median_capital: 0.27
      pinball_loss: 0.0456
      ks_distance: null
    ultimate: null
  mack:
    windows: 2930
    not_applicable: 0
    failed: 0
    sample: 2,930 windows valued from 1997 to 2007.
    simulations: 10000
    one_year:
      windows: 2930
      companies: 231
      median_error: 0.02161
      mean_absolute_error: 0.2096
      error_cv: 0.00821
      breaches: 114
      breach_rate: 0.03891
      breach_interval:
      - 0.03097
      - 0.04763
      median_capital: 0.4496
      pinball_loss: 0.01637
      ks_distance: 0.09601
    ultimate:
      windows: 2930
      companies: 231
      median_error: 0.02184
      mean_absolute_error: 0.33424
      error_cv: 0.01012
      breaches: 203
      breach_rate: 0.06928
      breach_interval:
      - 0.05493
      - 0.08589
      median_capital: 0.61289
      pinball_loss: 0.03543
      ks_distance: 0.13144
  calibrated:
    windows: 1378
    not_applicable: 0
    failed: 0
    sample: 1,378 windows valued from 2003 to 2007. Fitted on earlier years, and given
      paid claims, incurred claims and premium.
    simulations: 10000
    one_year:
      windows: 1378
      companies: 193
      median_error: 0.04471
      mean_absolute_error: 0.20222
      error_cv: 0.00623
      breaches: 8
      breach_rate: 0.00581
      breach_interval:
      - 0.00199
      - 0.01141
      median_capital: 0.72051
      pinball_loss: 0.01354
      ks_distance: 0.09196
    ultimate:
      windows: 1378
      companies: 193
      median_error: 0.08756
      mean_absolute_error: 0.29187
      error_cv: 0.0084
      breaches: 5
      breach_rate: 0.00363
      breach_interval:
      - 0.00074
      - 0.00845
      median_capital: 1.31964
      pinball_loss: 0.01309
      ks_distance: 0.09225
  calibrated_paid_only:
    windows: 1378
    not_applicable: 0
    failed: 0
    sample: 1,378 windows valued from 2003 to 2007. Fitted on earlier years, and given
      paid claims alone.
    simulations: 10000
    one_year:
      windows: 1378
      companies: 193
      median_error: 0.02636
      mean_absolute_error: 0.23279
      error_cv: 0.00746
      breaches: 13
      breach_rate: 0.00943
      breach_interval:
      - 0.00446
      - 0.01608
      median_capital: 0.8857
      pinball_loss: 0.01407
      ks_distance: 0.02641
    ultimate:
      windows: 1378
      companies: 193
      median_error: 0.06319
      mean_absolute_error: 0.36139
      error_cv: 0.01176
      breaches: 9
      breach_rate: 0.00653
      breach_interval:
      - 0.00218
      - 0.01236
      median_capital: 1.7337
      pinball_loss: 0.01367
      ks_distance: 0.01961
