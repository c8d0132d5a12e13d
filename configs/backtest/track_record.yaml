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
  mack_bootstrap:
    windows: 2930
    not_applicable: 0
    failed: 0
    sample: 2,930 windows valued from 1997 to 2007.
    simulations: 10000
    one_year:
      windows: 2930
      companies: 231
      median_error: 0.02182
      mean_absolute_error: 0.20947
      error_cv: 0.00821
      breaches: 136
      breach_rate: 0.04642
      breach_interval:
      - 0.03837
      - 0.05521
      median_capital: 0.40508
      pinball_loss: 0.01792
      ks_distance: 0.08666
    ultimate:
      windows: 2930
      companies: 231
      median_error: 0.022
      mean_absolute_error: 0.33414
      error_cv: 0.01012
      breaches: 265
      breach_rate: 0.09044
      breach_interval:
      - 0.07448
      - 0.10817
      median_capital: 0.53586
      pinball_loss: 0.0428
      ks_distance: 0.12572
  odp_bootstrap:
    windows: 2930
    not_applicable: 0
    failed: 0
    sample: 2,930 windows valued from 1997 to 2007.
    simulations: 10000
    one_year:
      windows: 2930
      companies: 231
      median_error: 0.02554
      mean_absolute_error: 0.21414
      error_cv: 0.00825
      breaches: 101
      breach_rate: 0.03447
      breach_interval:
      - 0.02651
      - 0.04274
      median_capital: 0.46112
      pinball_loss: 0.01579
      ks_distance: 0.10776
    ultimate:
      windows: 2930
      companies: 231
      median_error: 0.02873
      mean_absolute_error: 0.33973
      error_cv: 0.01021
      breaches: 243
      breach_rate: 0.08294
      breach_interval:
      - 0.06782
      - 0.09985
      median_capital: 0.55917
      pinball_loss: 0.04453
      ks_distance: 0.14511
  lognormal_bootstrap:
    windows: 2930
    not_applicable: 0
    failed: 0
    sample: 2,930 windows valued from 1997 to 2007.
    simulations: 10000
    one_year:
      windows: 2930
      companies: 231
      median_error: 0.27041
      mean_absolute_error: 0.91755
      error_cv: 0.02158
      breaches: 2
      breach_rate: 0.00068
      breach_interval:
      - 0.0
      - 0.00246
      median_capital: 3.59098
      pinball_loss: 0.08026
      ks_distance: 0.24222
    ultimate:
      windows: 2930
      companies: 231
      median_error: 0.35248
      mean_absolute_error: 1.04571
      error_cv: 0.01657
      breaches: 36
      breach_rate: 0.01229
      breach_interval:
      - 0.00594
      - 0.02004
      median_capital: 3.64796
      pinball_loss: 0.0824
      ks_distance: 0.24451
  rjmcmc:
    windows: 1000
    not_applicable: 0
    failed: 0
    sample: 1,000 windows valued from 1997 to 2007, drawn at random from 2,930.
    simulations: 10000
    one_year:
      windows: 1000
      companies: 214
      median_error: 0.01792
      mean_absolute_error: 0.21345
      error_cv: 0.01082
      breaches: 32
      breach_rate: 0.032
      breach_interval:
      - 0.02092
      - 0.04489
      median_capital: 0.48009
      pinball_loss: 0.01487
      ks_distance: 0.0976
    ultimate:
      windows: 1000
      companies: 214
      median_error: 0.02129
      mean_absolute_error: 0.35092
      error_cv: 0.01364
      breaches: 82
      breach_rate: 0.082
      breach_interval:
      - 0.0615
      - 0.10383
      median_capital: 0.5886
      pinball_loss: 0.03594
      ks_distance: 0.1481
  bayes_lognormal:
    windows: 250
    not_applicable: 0
    failed: 0
    sample: 250 windows valued from 1997 to 2007, drawn at random from 2,930.
    simulations: 10000
    one_year:
      windows: 250
      companies: 133
      median_error: 0.1177
      mean_absolute_error: 0.30642
      error_cv: 0.0221
      breaches: 0
      breach_rate: 0.0
      breach_interval:
      - 0.0
      - 0.01465
      median_capital: 3.72585
      pinball_loss: 0.16973
      ks_distance: 0.2587
    ultimate:
      windows: 250
      companies: 133
      median_error: 0.21114
      mean_absolute_error: 0.55363
      error_cv: 0.04106
      breaches: 1
      breach_rate: 0.004
      breach_interval:
      - 0.0
      - 0.02208
      median_capital: 3.6782
      pinball_loss: 0.24308
      ks_distance: 0.2545
  bayes_exponential:
    windows: 250
    not_applicable: 0
    failed: 0
    sample: 250 windows valued from 1997 to 2007, drawn at random from 2,930.
    simulations: 10000
    one_year:
      windows: 250
      companies: 133
      median_error: 0.4202
      mean_absolute_error: 0.48697
      error_cv: 0.05218
      breaches: 0
      breach_rate: 0.0
      breach_interval:
      - 0.0
      - 0.01465
      median_capital: 74.4132
      pinball_loss: 0.4093
      ks_distance: 0.4605
    ultimate:
      windows: 250
      companies: 133
      median_error: 0.86469
      mean_absolute_error: 1.00492
      error_cv: 0.07983
      breaches: 0
      breach_rate: 0.0
      breach_interval:
      - 0.0
      - 0.01465
      median_capital: 103.82293
      pinball_loss: 0.6014
      ks_distance: 0.5195
  robust:
    windows: 80
    not_applicable: 2
    failed: 0
    sample: 80 windows valued from 1997 to 2007, drawn at random from 2,930.
    simulations: 10000
    one_year:
      windows: 78
      companies: 58
      median_error: 0.03473
      mean_absolute_error: 0.23747
      error_cv: 0.04266
      breaches: 0
      breach_rate: 0.0
      breach_interval:
      - 0.0
      - 0.04619
      median_capital: 2.16912
      pinball_loss: 0.25388
      ks_distance: 0.12226
    ultimate:
      windows: 78
      companies: 58
      median_error: 0.10081
      mean_absolute_error: 0.36027
      error_cv: 0.04971
      breaches: 0
      breach_rate: 0.0
      breach_interval:
      - 0.0
      - 0.04619
      median_capital: 4.75785
      pinball_loss: 0.73541
      ks_distance: 0.15892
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
