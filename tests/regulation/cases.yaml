# Worked cases, to ten significant digits. Inputs are invented, except the triangle of Merz and
# Wüthrich (2008). `agreed` names the separate implementations that gave the same figures.
# v_prem and v_res are finished net volumes; region numbers are those of Annex III.
premium_reserve_nine_segments:
  version: eu2020
  module: non_life
  inputs:
    motor_liability: {v_prem: 120000, v_res: 260000}
    other_motor: {v_prem: 80000, v_res: 15000}
    fire_property: {v_prem: 95000, v_res: 60000}
    general_liability: {v_prem: 40000, v_res: 150000}
    credit_suretyship: {v_prem: 12000, v_res: 9000}
    legal_expenses: {v_prem: 7000, v_res: 11000}
    assistance: {v_prem: 5000, v_res: 1200}
    np_casualty: {v_prem: 6000, v_res: 30000}
    np_property: {v_prem: 9000, v_res: 8000}
  expected:
    segments:
      motor_liability: {div: 1.0, volume: 380000.0, sigma: 0.07736842105}
      other_motor: {div: 1.0, volume: 95000.0, sigma: 0.07449181479}
      fire_property: {div: 1.0, volume: 155000.0, sigma: 0.06749460224}
      general_liability: {div: 1.0, volume: 190000.0, sigma: 0.1007232021}
      credit_suretyship: {div: 1.0, volume: 21000.0, sigma: 0.1588232235}
      legal_expenses: {div: 1.0, volume: 18000.0, sigma: 0.05706534591}
      assistance: {div: 1.0, volume: 6200.0, sigma: 0.0816989219}
      np_casualty: {div: 1.0, volume: 36000.0, sigma: 0.1824904868}
      np_property: {div: 1.0, volume: 17000.0, sigma: 0.1594638508}
    volume: 918200.0
    sigma: 0.06201938422
    scr: 170838.5958
  agreed: [direct numpy calculation, solvency2 0.5.0, solvency2sf 0.0.35]
  other_versions:
    eu2016: {sigma: 0.06215675834, scr: 171217.0065}
    eu2027_no_np_cover: {sigma: 0.06508059454, scr: 179271.0057}
    eu2027_np_cover_on_1_4_5: {sigma: 0.06201938422, scr: 170838.5958}
    qis5_np_factor_1: {sigma: 0.06769687764, scr: 172205.9569}
reserve_only_all_segments:
  version: eu2020
  module: non_life
  inputs:
    motor_liability: {v_res: 500000}
    other_motor: {v_res: 40000}
    marine_aviation_transport: {v_res: 65000}
    fire_property: {v_res: 180000}
    general_liability: {v_res: 320000}
    credit_suretyship: {v_res: 25000}
    legal_expenses: {v_res: 30000}
    assistance: {v_res: 4000}
    miscellaneous: {v_res: 15000}
    np_casualty: {v_res: 90000}
    np_marine_aviation_transport: {v_res: 20000}
    np_property: {v_res: 45000}
  expected:
    segments:
      motor_liability: {div: 1.0, volume: 500000.0, sigma: 0.09}
      other_motor: {div: 1.0, volume: 40000.0, sigma: 0.08}
      marine_aviation_transport: {div: 1.0, volume: 65000.0, sigma: 0.11}
      fire_property: {div: 1.0, volume: 180000.0, sigma: 0.1}
      general_liability: {div: 1.0, volume: 320000.0, sigma: 0.11}
      credit_suretyship: {div: 1.0, volume: 25000.0, sigma: 0.172}
      legal_expenses: {div: 1.0, volume: 30000.0, sigma: 0.055}
      assistance: {div: 1.0, volume: 4000.0, sigma: 0.22}
      miscellaneous: {div: 1.0, volume: 15000.0, sigma: 0.2}
      np_casualty: {div: 1.0, volume: 90000.0, sigma: 0.2}
      np_marine_aviation_transport: {div: 1.0, volume: 20000.0, sigma: 0.2}
      np_property: {div: 1.0, volume: 45000.0, sigma: 0.2}
    volume: 1334000.0
    sigma: 0.0769040171
    scr: 307769.8764
  agreed: [direct numpy calculation, solvency2 0.5.0, solvency2sf 0.0.35]
geographic_diversification:
  version: eu2020
  module: non_life
  inputs:
    motor_liability:
      regions:
        1: {v_prem: 30000, v_res: 70000}
        2: {v_prem: 50000, v_res: 90000}
        4: {v_prem: 20000, v_res: 40000}
    fire_property:
      regions:
        2: {v_prem: 60000, v_res: 30000}
        3: {v_prem: 25000, v_res: 10000}
  expected:
    segments:
      motor_liability: {div: 0.3688888889, volume: 252666.6667, sigma: 0.07688375063}
      fire_property: {div: 0.5968, volume: 112400.0, sigma: 0.06565539125}
    volume: 365066.6667
    sigma: 0.06146531858
    scr: 67316.81691
  agreed: [direct numpy calculation, solvency2 0.5.0, solvency2sf 0.0.35]
geographic_diversification_forced_to_one:
  version: eu2020
  module: non_life
  inputs:
    motor_liability:
      regions:
        1: {v_prem: 30000, v_res: 70000}
        2: {v_prem: 50000, v_res: 90000}
        4: {v_prem: 20000, v_res: 40000}
    fire_property:
      regions:
        2: {v_prem: 60000, v_res: 30000}
        3: {v_prem: 25000, v_res: 10000}
    credit_suretyship:
      regions:
        2: {v_prem: 10000, v_res: 8000}
        4: {v_prem: 10000, v_res: 6000}
    np_property:
      regions:
        2: {v_prem: 9000, v_res: 5000}
        6: {v_prem: 7000, v_res: 7000}
  expected:
    segments:
      motor_liability: {div: 0.3688888889, volume: 252666.6667, sigma: 0.07688375063}
      fire_property: {div: 0.5968, volume: 112400.0, sigma: 0.06565539125}
      credit_suretyship: {div: 1.0, volume: 34000.0, sigma: 0.1594455792}
      np_property: {div: 1.0, volume: 28000.0, sigma: 0.1584619957}
    volume: 427066.6667
    sigma: 0.06252896298
    scr: 80112.10737
  agreed: [direct numpy calculation, solvency2 0.5.0]
  other_versions:
    eu2027_np_cover_on_1_4: {np_property_div: 0.5, scr: 79231.14868}
health_nslt:
  version: eu2020
  module: health_nslt
  inputs:
    medical_expense: {v_prem: 90000, v_res: 20000}
    income_protection: {v_prem: 30000, v_res: 45000}
    workers_compensation: {v_prem: 25000, v_res: 110000}
    np_health: {v_prem: 3000, v_res: 6000}
  expected:
    segments:
      medical_expense: {div: 1.0, volume: 110000.0, sigma: 0.04695663553}
      income_protection: {div: 1.0, volume: 75000.0, sigma: 0.1052045626}
      workers_compensation: {div: 1.0, volume: 135000.0, sigma: 0.09971426943}
      np_health: {div: 1.0, volume: 9000.0, sigma: 0.1499259076}
    volume: 329000.0
    sigma: 0.06959425197
    scr: 68689.5267
  agreed: [direct numpy calculation, solvency2 0.5.0, solvency2sf 0.0.35]
  other_versions:
    eu2016: {sigma: 0.06905062843, scr: 68152.97026}
volume_measures:
  version: eu2020
  inputs: {p_next: 1000, p_last: 1100, fp_existing: 150, fp_future_short: 60, fp_future_long_unweighted: 200,
    claims_best_estimate: 100, recoverables: 130}
  expected: {v_prem: 1370.0, v_res: 0.0}
  agreed: [direct numpy calculation, solvency2 0.5.0]
adverse_development_cover:
  version: eu2027
  inputs: {segment: general_liability, nominal_net_best_estimate: 100000, v_res: 92000, attachment: 105000,
    cover_size: 40000, cession_share: 0.8, additional_premium: 3000}
  expected: {recovery: 28000.0, factor: 0.4121212121, sigma_reserve: 0.04533333333, scr: 12512.0}
  agreed: [direct numpy calculation, solvency2 0.5.0]
usp_reserve_method_2_mw2008:
  version: eu2020
  inputs:
    cumulative_paid:
    - [2202584, 3210449, 3468122, 3545070, 3621627, 3644636, 3669012, 3674511, 3678633]
    - [2350650, 3553023, 3783846, 3840067, 3865187, 3878744, 3898281, 3902425]
    - [2321885, 3424190, 3700876, 3798198, 3854755, 3878993, 3898825]
    - [2171487, 3165274, 3395841, 3466453, 3515703, 3548422]
    - [2140328, 3157079, 3399262, 3500520, 3585812]
    - [2290664, 3338197, 3550332, 3641036]
    - [2148216, 3219775, 3428335]
    - [2143728, 3158581]
    - [2144738]
  expected:
    factors: [1.475928192, 1.071901679, 1.023150462, 1.016130635, 1.006294763, 1.005590503, 1.0012743,
      1.001121782]
    sigma_squared: [911.4446527, 189.8242246, 97.8174332, 178.7513292, 20.64380637, 3.232847397, 0.3588628574,
      0.03983564165]
    reserve: 2237826.107
    msep: 6574055067.0
    standard_error: 81080.54679
    standard_error_by_accident_year: [0.0, 566.1743949, 1486.560344, 3923.098608, 9722.859763, 28442.62156,
      20954.28697, 28119.31796, 53320.82105]
    cv: 0.03623183523
    usp:
      motor_liability: {credibility: 0.67, sigma_standard: 0.09, sigma_usp: 0.05397532961}
      fire_property: {credibility: 0.92, sigma_standard: 0.1, sigma_usp: 0.04133328841}
  agreed: [direct numpy calculation, solvency2 0.5.0, published figure (to within 1), chainladder 0.10.1
      (reserve only)]
  wrong_answers: {mack_ultimate_standard_error: 108401.3875, formula_as_printed_in_2015: 100623.1976}
usp_reserve_method_1:
  version: eu2020
  inputs:
    segment: general_liability
    x_opening_provision: [2000, 2600, 3500, 4800, 6500, 8200, 10500, 13000, 15500, 18000]
    y_paid_plus_closing_provision: [2180, 2410, 3690, 4560, 6890, 7870, 11150, 12380, 16150, 17240]
  expected: {delta: 0.5727596611, gamma: -2.981384503, objective: -47.89968967, sigma_hat: 0.05083020026,
    length_factor: 1.105541597, credibility: 0.74, sigma_standard: 0.11, sigma_usp: 0.07018422656}
  agreed: [direct numpy calculation, 'solvency2 0.5.0 (own optimiser, sigma_hat within 1e-09 relative)']
usp_reserve_method_1_boundary:
  version: eu2020
  inputs:
    segment: general_liability
    x_opening_provision: [2000, 2600, 3500, 4800, 6500, 8200, 10500, 13000, 15500, 18000]
    y_paid_plus_closing_provision: [2020, 2570, 3560, 4700, 6760, 7790, 11340, 12090, 16900, 16560]
  expected: {delta: 1.0, gamma: -2.891550716, objective: -47.84639035, sigma_hat: 0.05551824159, length_factor: 1.105541597,
    credibility: 0.74, sigma_standard: 0.11, sigma_usp: 0.07401951684}
  agreed: [direct numpy calculation, 'solvency2 0.5.0 (own optimiser, sigma_hat within 8e-11 relative)']
risk_margin:
  inputs:
    scr: [1000, 820, 680, 570, 480, 410, 350, 300, 255, 215, 180, 150, 125, 100, 80, 62, 46, 32, 20, 10]
    spot: [0.02, 0.0205, 0.021, 0.0215, 0.022, 0.0225, 0.023, 0.0235, 0.024, 0.0245, 0.025, 0.0255, 0.026,
      0.0265, 0.027, 0.0275, 0.028, 0.0285, 0.029, 0.0295]
  expected: {eu2020: 312.472264, eu2027: 212.5948116, uk2023_non_life: 208.3148426, uk2023_life: 147.1859548}
  agreed: [direct numpy calculation, solvency2 0.5.0 (UK values by overriding its three parameters)]
operational_risk:
  version: eu2020
  variants:
  - name: premium_growth_binds
    inputs: {earned_gross: 500000, earned_gross_prior: 380000, best_estimate_gross: 450000, bscr: 200000}
    expected: {op_premiums: 16320.0, op_provisions: 13500.0, scr_operational: 16320.0}
  - name: provisions_bind
    inputs: {earned_gross: 100000, earned_gross_prior: 110000, best_estimate_gross: 900000, bscr: 200000}
    expected: {op_premiums: 3000.0, op_provisions: 27000.0, scr_operational: 27000.0}
  - name: cap_binds
    inputs: {earned_gross: 100000, earned_gross_prior: 110000, best_estimate_gross: 900000, bscr: 60000}
    expected: {op_premiums: 3000.0, op_provisions: 27000.0, scr_operational: 18000.0}
  agreed: [direct numpy calculation, solvency2 0.5.0, solvency2sf 0.0.35]
bscr_and_scr:
  version: eu2020
  inputs:
    non_life: {premium_reserve: 150000, catastrophe: 45000, lapse: 6000}
    health: {nslt_premium_reserve: 30000, nslt_lapse: 2000, slt: 5000, catastrophe: 4000}
    market: 70000
    default: 18000
    life: 3000
    intangible_assets: 1000
    earned_gross: 500000
    earned_gross_prior: 380000
    best_estimate_gross: 450000
    adj_technical_provisions: 0
    adj_deferred_taxes: -25000
  expected: {non_life: 167140.6593, health_nslt: 30066.59276, health: 34138.92426, intangible: 800.0,
    diversification: -78952.97449, bscr: 214126.6091, operational: 16320.0, scr: 205446.6091}
  agreed: [direct numpy calculation, solvency2 0.5.0, solvency2sf 0.0.35 (the three matrix aggregations;
      it has no intangibles or adjustment)]
mcr:
  version: eu2020
  inputs:
    segments:
      medical_expense: {tp_net: 4000000, written_net: 15000000}
      motor_liability: {tp_net: 60000000, written_net: 30000000}
      fire_property: {tp_net: 14000000, written_net: 22000000}
      credit_suretyship: {tp_net: 3000000, written_net: 2500000}
      legal_expenses: {tp_net: 2000000, written_net: 1500000}
      assistance: {tp_net: -200000, written_net: 900000}
    absolute_floor: 4000000
  expected:
    linear: 12994000.0
    by_scr:
    - {name: linear_binds, scr: 40000000, mcr: 12994000.0}
    - {name: floor_binds, scr: 60000000, mcr: 15000000.0}
    - {name: cap_binds, scr: 20000000, mcr: 9000000.0}
    - {name: absolute_floor_binds, scr: 8000000, mcr: 4000000.0}
  agreed: [direct numpy calculation, solvency2 0.5.0, solvency2sf 0.0.35]
  other_versions:
    eu2027: {linear: 13004500.0}
