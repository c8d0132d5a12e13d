# Solvency II as first applied. The other versions start from this one and list what differs.
# "Article" and "Annex" mean those of Delegated Regulation (EU) 2015/35. Rates are decimals.
# evidence: confirmed (two separate sources agree, or checked against the legal text),
# single_source, or unverified (from memory).
name: eu2016
title: Delegated Regulation (EU) 2015/35, as corrected by 2016/467
valid_from: 2016-01-01
valid_to: 2019-12-31

formula:
  reference: Articles 115 to 117 and 146 to 148
  evidence: confirmed
  multiplier: 3
  premium_reserve_correlation: 0.5
  geographic_weight: 0.25  # the volume counts at (1 - weight) + weight x DIV

future_premium:
  reference: Article 116(3)
  evidence: single_source
  long_contract_weight: 1

non_life_sigmas:
  reference: Annex II
  evidence: confirmed  # against the legal text
  segments:  # premium sigmas are gross
    motor_liability: {premium: 0.1, reserve: 0.09}
    other_motor: {premium: 0.08, reserve: 0.08}
    marine_aviation_transport: {premium: 0.15, reserve: 0.11}
    fire_property: {premium: 0.08, reserve: 0.1}
    general_liability: {premium: 0.14, reserve: 0.11}
    credit_suretyship: {premium: 0.12, reserve: 0.19}
    legal_expenses: {premium: 0.07, reserve: 0.12}
    assistance: {premium: 0.09, reserve: 0.2}
    miscellaneous: {premium: 0.13, reserve: 0.2}
    np_casualty: {premium: 0.17, reserve: 0.2}
    np_marine_aviation_transport: {premium: 0.17, reserve: 0.2}
    np_property: {premium: 0.17, reserve: 0.2}

health_sigmas:
  reference: Annex XIV
  evidence: single_source
  segments:
    medical_expense: {premium: 0.05, reserve: 0.05}
    income_protection: {premium: 0.085, reserve: 0.14}
    workers_compensation: {premium: 0.08, reserve: 0.11}
    np_health: {premium: 0.17, reserve: 0.2}

non_proportional:
  reference: Articles 117(3) and 148(3)
  evidence: confirmed
  needs_cover: false
  factors: {motor_liability: 0.8, fire_property: 0.8, general_liability: 0.8}  # others: 1

geographic:
  reference: Annex III(5)
  evidence: confirmed
  no_credit: [credit_suretyship, np_casualty, np_marine_aviation_transport, np_property, np_health]

non_life_correlation:
  reference: Annex IV
  evidence: confirmed
  matrix:  # columns follow the order of the rows
    motor_liability:              [   1,  0.5,  0.5, 0.25,  0.5, 0.25,  0.5, 0.25,  0.5, 0.25, 0.25, 0.25]
    other_motor:                  [ 0.5,    1, 0.25, 0.25, 0.25, 0.25,  0.5,  0.5,  0.5, 0.25, 0.25, 0.25]
    marine_aviation_transport:    [ 0.5, 0.25,    1, 0.25, 0.25, 0.25, 0.25,  0.5,  0.5, 0.25,  0.5, 0.25]
    fire_property:                [0.25, 0.25, 0.25,    1, 0.25, 0.25, 0.25,  0.5,  0.5, 0.25,  0.5,  0.5]
    general_liability:            [ 0.5, 0.25, 0.25, 0.25,    1,  0.5,  0.5, 0.25,  0.5,  0.5, 0.25, 0.25]
    credit_suretyship:            [0.25, 0.25, 0.25, 0.25,  0.5,    1,  0.5, 0.25,  0.5,  0.5, 0.25, 0.25]
    legal_expenses:               [ 0.5,  0.5, 0.25, 0.25,  0.5,  0.5,    1, 0.25,  0.5,  0.5, 0.25, 0.25]
    assistance:                   [0.25,  0.5,  0.5,  0.5, 0.25, 0.25, 0.25,    1,  0.5, 0.25, 0.25,  0.5]
    miscellaneous:                [ 0.5,  0.5,  0.5,  0.5,  0.5,  0.5,  0.5,  0.5,    1, 0.25,  0.5, 0.25]
    np_casualty:                  [0.25, 0.25, 0.25, 0.25,  0.5,  0.5,  0.5, 0.25, 0.25,    1, 0.25, 0.25]
    np_marine_aviation_transport: [0.25, 0.25,  0.5,  0.5, 0.25, 0.25, 0.25, 0.25,  0.5, 0.25,    1, 0.25]
    np_property:                  [0.25, 0.25, 0.25,  0.5, 0.25, 0.25, 0.25,  0.5, 0.25, 0.25, 0.25,    1]

health_correlation:
  reference: Annex XV
  evidence: confirmed
  matrix:
    medical_expense:      [   1,  0.5,  0.5,  0.5]
    income_protection:    [ 0.5,    1,  0.5,  0.5]
    workers_compensation: [ 0.5,  0.5,    1,  0.5]
    np_health:            [ 0.5,  0.5,  0.5,    1]

usp:
  reference: Articles 218 to 220 and Annex XVII
  evidence: confirmed
  minimum_years: 5
  long_tail_segments: [motor_liability, general_liability, credit_suretyship]
  # By years of data, starting at the minimum. The last also covers every longer history.
  long_tail_credibility: [0.34, 0.43, 0.51, 0.59, 0.67, 0.74, 0.81, 0.87, 0.92, 0.96, 1]
  credibility: [0.34, 0.51, 0.67, 0.81, 0.92, 1]

aggregation:
  reference: Articles 87, 114, 144, 145 and 203; Directive 2009/138/EC, Annex IV
  evidence: confirmed
  non_life:
    premium_reserve: [   1, 0.25,    0]
    catastrophe:     [0.25,    1,    0]
    lapse:           [   0,    0,    1]
  health_nslt:
    premium_reserve: [   1,    0]
    lapse:           [   0,    1]
  health:
    nslt:        [   1,  0.5, 0.25]
    slt:         [ 0.5,    1, 0.25]
    catastrophe: [0.25, 0.25,    1]
  bscr:
    market:   [   1, 0.25, 0.25, 0.25, 0.25]
    default:  [0.25,    1, 0.25, 0.25,  0.5]
    life:     [0.25, 0.25,    1, 0.25,    0]
    health:   [0.25, 0.25, 0.25,    1,    0]
    non_life: [0.25,  0.5,    0,    0,    1]
  intangible_factor: 0.8

operational:
  reference: Article 204
  evidence: confirmed
  bscr_cap: 0.3
  growth_threshold: 1.2
  premium: 0.03
  provisions: 0.03
  life_premium: 0.04
  life_provisions: 0.0045
  unit_linked_expenses: 0.25

mcr:
  reference: Articles 248 to 251; Directive 2009/138/EC, Article 129
  evidence: confirmed
  floor: 0.25
  cap: 0.45
  life: {guaranteed: 0.037, discretionary: -0.052, unit_linked: 0.007, other: 0.021, capital_at_risk: 0.0007}

mcr_factors:
  reference: Annex XIX
  evidence: confirmed
  segments:  # alpha and beta
    medical_expense: {provisions: 0.047, premium: 0.047}
    income_protection: {provisions: 0.131, premium: 0.085}
    workers_compensation: {provisions: 0.107, premium: 0.075}
    motor_liability: {provisions: 0.085, premium: 0.094}
    other_motor: {provisions: 0.075, premium: 0.075}
    marine_aviation_transport: {provisions: 0.103, premium: 0.14}
    fire_property: {provisions: 0.094, premium: 0.075}
    general_liability: {provisions: 0.103, premium: 0.131}
    credit_suretyship: {provisions: 0.177, premium: 0.113}
    legal_expenses: {provisions: 0.113, premium: 0.066}
    assistance: {provisions: 0.186, premium: 0.085}
    miscellaneous: {provisions: 0.186, premium: 0.122}
    np_casualty: {provisions: 0.186, premium: 0.159}
    np_marine_aviation_transport: {provisions: 0.186, premium: 0.159}
    np_property: {provisions: 0.186, premium: 0.159}
    np_health: {provisions: 0.186, premium: 0.159}

mcr_floors:
  reference: Directive 2009/138/EC, Article 129(1)(d)
  evidence: unverified
  note: The non-life amount rests on one source.
  currency: EUR
  amounts:
    non_life: 2500000
    non_life_classes_10_to_15: 3700000
    life: 3700000
    reinsurance: 3600000
    captive_reinsurance: 1200000

own_funds:
  reference: Article 82
  evidence: confirmed
  note: That excess restricted Tier 1 counts as Tier 2 rests on one source.
  restricted_share_of_tier_1: 0.2
  scr_lower_tiers: 0.5
  scr_tier_3: 0.15
  mcr_tier_2: 0.2

risk_margin:
  reference: Articles 37 to 39
  evidence: confirmed
  cost_of_capital: 0.06
  time_factor: 1  # year t, from 0, weighs max(time_factor ^ t, time_factor_floor)
  time_factor_floor: 1

amendments:
  2019-07-08:
    future_premium:
      reference: Article 116(3), as amended by Delegated Regulation (EU) 2019/981
      evidence: confirmed  # against the legal text
      long_contract_weight: 0.3
