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
      median_error: 0.02228
      mean_absolute_error: 0.20964
      error_cv: 0.00821
      breaches: 137
      breach_rate: 0.04676
      breach_interval:
      - 0.0387
      - 0.05564
      median_capital: 0.40424
      pinball_loss: 0.01798
      ks_distance: 0.0875
    ultimate:
      windows: 2930
      companies: 231
      median_error: 0.02211
      mean_absolute_error: 0.33412
      error_cv: 0.01012
      breaches: 264
      breach_rate: 0.0901
      breach_interval:
      - 0.07444
      - 0.10753
      median_capital: 0.53496
      pinball_loss: 0.04311
      ks_distance: 0.12562
  odp_bootstrap:
    windows: 2930
    not_applicable: 0
    failed: 0
    sample: 2,930 windows valued from 1997 to 2007.
    simulations: 10000
    one_year:
      windows: 2930
      companies: 231
      median_error: 0.0258
      mean_absolute_error: 0.21409
      error_cv: 0.00826
      breaches: 103
      breach_rate: 0.03515
      breach_interval:
      - 0.02731
      - 0.0434
      median_capital: 0.45937
      pinball_loss: 0.01581
      ks_distance: 0.10779
    ultimate:
      windows: 2930
      companies: 231
      median_error: 0.02853
      mean_absolute_error: 0.3397
      error_cv: 0.01021
      breaches: 245
      breach_rate: 0.08362
      breach_interval:
      - 0.06863
      - 0.10027
      median_capital: 0.55695
      pinball_loss: 0.04462
      ks_distance: 0.14396
  lognormal_bootstrap:
    windows: 2930
    not_applicable: 0
    failed: 0
    sample: 2,930 windows valued from 1997 to 2007.
    simulations: 10000
    one_year:
      windows: 2930
      companies: 231
      median_error: 0.27183
      mean_absolute_error: 1.23708
      error_cv: 0.06629
      breaches: 3
      breach_rate: 0.00102
      breach_interval:
      - 0.0
      - 0.00299
      median_capital: 3.60629
      pinball_loss: 0.08156
      ks_distance: 0.24271
    ultimate:
      windows: 2930
      companies: 231
      median_error: 0.35152
      mean_absolute_error: 1.08674
      error_cv: 0.01997
      breaches: 39
      breach_rate: 0.01331
      breach_interval:
      - 0.00674
      - 0.0214
      median_capital: 3.64271
      pinball_loss: 0.08819
      ks_distance: 0.24388
  rjmcmc:
    windows: 1000
    not_applicable: 0
    failed: 0
    sample: 1,000 windows valued from 1997 to 2007, drawn at random from 2,930.
    simulations: 10000
    one_year:
      windows: 1000
      companies: 214
      median_error: 0.01813
      mean_absolute_error: 0.21326
      error_cv: 0.01084
      breaches: 31
      breach_rate: 0.031
      breach_interval:
      - 0.01963
      - 0.04415
      median_capital: 0.47478
      pinball_loss: 0.01508
      ks_distance: 0.0998
    ultimate:
      windows: 1000
      companies: 214
      median_error: 0.02164
      mean_absolute_error: 0.35098
      error_cv: 0.01365
      breaches: 82
      breach_rate: 0.082
      breach_interval:
      - 0.06176
      - 0.10325
      median_capital: 0.5878
      pinball_loss: 0.03569
      ks_distance: 0.1483
  bayes_lognormal:
    windows: 250
    not_applicable: 0
    failed: 0
    sample: 250 windows valued from 1997 to 2007, drawn at random from 2,930.
    simulations: 10000
    one_year:
      windows: 250
      companies: 133
      median_error: 0.11985
      mean_absolute_error: 0.30639
      error_cv: 0.02211
      breaches: 0
      breach_rate: 0.0
      breach_interval:
      - 0.0
      - 0.01465
      median_capital: 3.78045
      pinball_loss: 0.17662
      ks_distance: 0.2558
    ultimate:
      windows: 250
      companies: 133
      median_error: 0.21228
      mean_absolute_error: 0.55335
      error_cv: 0.04098
      breaches: 1
      breach_rate: 0.004
      breach_interval:
      - 0.0
      - 0.02208
      median_capital: 3.80765
      pinball_loss: 0.17693
      ks_distance: 0.256
  bayes_exponential:
    windows: 250
    not_applicable: 0
    failed: 0
    sample: 250 windows valued from 1997 to 2007, drawn at random from 2,930.
    simulations: 10000
    one_year:
      windows: 250
      companies: 133
      median_error: 0.41619
      mean_absolute_error: 0.48505
      error_cv: 0.0518
      breaches: 0
      breach_rate: 0.0
      breach_interval:
      - 0.0
      - 0.01465
      median_capital: 74.71396
      pinball_loss: 0.40453
      ks_distance: 0.4597
    ultimate:
      windows: 250
      companies: 133
      median_error: 0.85935
      mean_absolute_error: 1.00453
      error_cv: 0.08012
      breaches: 0
      breach_rate: 0.0
      breach_interval:
      - 0.0
      - 0.01465
      median_capital: 103.92829
      pinball_loss: 0.59711
      ks_distance: 0.5186
  robust:
    windows: 80
    not_applicable: 2
    failed: 0
    sample: 80 windows valued from 1997 to 2007, drawn at random from 2,930.
    simulations: 10000
    one_year:
      windows: 78
      companies: 58
      median_error: 0.03519
      mean_absolute_error: 0.23708
      error_cv: 0.04262
      breaches: 0
      breach_rate: 0.0
      breach_interval:
      - 0.0
      - 0.04619
      median_capital: 2.32474
      pinball_loss: 0.20273
      ks_distance: 0.12124
    ultimate:
      windows: 78
      companies: 58
      median_error: 0.10334
      mean_absolute_error: 0.3598
      error_cv: 0.04968
      breaches: 0
      breach_rate: 0.0
      breach_interval:
      - 0.0
      - 0.04619
      median_capital: 5.08765
      pinball_loss: 0.68708
      ks_distance: 0.16404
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
