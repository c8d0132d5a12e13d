# Parameters of the calibrated method, described in docs/methods/calibrated.md.
# Written by `python -m solvency.backtest.refit` from the CAS Schedule P data. Do not edit.
windows: 1552
companies: 201
last_valuation: 2002
parameters:
  paid:
    one_year:
      weights:
        recent: 0.97
      loadings:
        error_and_volume: 0.538
        error: 1.028
        adverse_trend: 2.979
      skew: 0.417
      tail: 0.619
      widest: 2.88
    ultimate:
      weights:
        recent: 0.71
      loadings:
        error_and_volume: 0.713
        error: 0.34
        adverse_trend: 2.366
      skew: 0.573
      tail: 0.7
      widest: 2.35
  paid_premium:
    one_year:
      weights:
        recent: 0.629
        premium: 0.392
      loadings:
        error_and_volume: 0.541
        error: 0.839
        adverse_trend: 2.394
        premium_disagreement: 0.571
      skew: 0.418
      tail: 0.618
      widest: 2.38
    ultimate:
      weights:
        recent: 0.322
        premium: 0.5
      loadings:
        error_and_volume: 0.683
        error: 0.097
        adverse_trend: 1.698
        premium_disagreement: 0.884
      skew: 0.513
      tail: 0.661
      widest: 1.78
  paid_incurred:
    one_year:
      weights:
        recent: 0.236
        case: 0.593
      loadings:
        error_and_volume: 0.403
        incurred_error: 0.683
        case_disagreement: 0.761
      skew: 0.359
      tail: 0.628
      widest: 2.14
    ultimate:
      weights:
        recent: 0.047
        case: 0.592
      loadings:
        error_and_volume: 0.472
        incurred_error: 0.668
        case_disagreement: 0.622
      skew: 0.54
      tail: 0.708
      widest: 2.68
  paid_incurred_premium:
    one_year:
      weights:
        recent: 0.149
        case: 0.555
        premium: 0.194
      loadings:
        error_and_volume: 0.378
        incurred_error: 0.736
        case_disagreement: 0.719
        premium_disagreement: 0.41
      skew: 0.363
      tail: 0.612
      widest: 2.06
    ultimate:
      weights:
        recent: 0.0
        case: 0.529
        premium: 0.267
      loadings:
        error_and_volume: 0.432
        incurred_error: 0.675
        case_disagreement: 0.553
        premium_disagreement: 0.758
      skew: 0.483
      tail: 0.674
      widest: 2.39
  incurred:
    one_year:
      weights:
        recent: 0.975
      loadings:
        error_and_volume: 1.163
        error: 0.705
        adverse_trend: 2.102
      skew: 0.309
      tail: 0.622
      widest: 1.08
    ultimate:
      weights:
        recent: 0.786
      loadings:
        error_and_volume: 1.056
        error: 0.0
        adverse_trend: 1.674
      skew: 0.635
      tail: 0.715
      widest: 1.26
  incurred_premium:
    one_year:
      weights:
        recent: 0.952
      loadings:
        error_and_volume: 1.091
        error: 0.722
        adverse_trend: 1.926
        premium_disagreement: 1.114
      skew: 0.286
      tail: 0.618
      widest: 1.43
    ultimate:
      weights:
        recent: 0.718
      loadings:
        error_and_volume: 0.994
        error: 0.0
        adverse_trend: 1.557
        premium_disagreement: 1.373
      skew: 0.624
      tail: 0.695
      widest: 1.45
  incurred_paid:
    one_year:
      weights:
        recent: 0.753
        case: 0.215
        paid: 0.176
      loadings:
        error_and_volume: 0.452
        error: 0.717
        case_disagreement: 1.337
        paid_disagreement: 0.435
      skew: 0.369
      tail: 0.628
      widest: 1.69
    ultimate:
      weights:
        recent: 0.285
        case: 0.492
        paid: 0.407
      loadings:
        error_and_volume: 0.514
        error: 0.153
        case_disagreement: 1.178
        paid_disagreement: 0.529
      skew: 0.685
      tail: 0.748
      widest: 4.9
  incurred_paid_premium:
    one_year:
      weights:
        recent: 0.714
        case: 0.202
        paid: 0.174
      loadings:
        error_and_volume: 0.451
        error: 0.508
        case_disagreement: 1.207
        premium_disagreement: 1.478
        paid_disagreement: 0.465
      skew: 0.32
      tail: 0.6
      widest: 1.78
    ultimate:
      weights:
        recent: 0.198
        case: 0.489
        paid: 0.407
      loadings:
        error_and_volume: 0.511
        error: 0.0
        case_disagreement: 1.1
        premium_disagreement: 1.427
        paid_disagreement: 0.593
      skew: 0.658
      tail: 0.676
      widest: 4.59
