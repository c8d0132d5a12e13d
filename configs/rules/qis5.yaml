name: qis5
title: QIS5 Technical Specifications (European Commission, July 2010)
based_on: eu2016
inherited_evidence: unverified
valid_from: null
valid_to: null
caveat: QIS5 was a field test and never law.

formula:
  reference: QIS5 Technical Specifications, SCR.8 and SCR.9
  evidence: unverified
  lognormal_level: 0.995  # a lognormal quantile takes the place of the multiplier
  multiplier: null

future_premium:
  reference: QIS5 Technical Specifications, SCR.9
  evidence: unverified
  note: QIS5 measured premium differently, so give premium_volume itself.
  long_contract_weight: 1

non_life_sigmas:
  reference: QIS5 Technical Specifications, SCR.9
  evidence: unverified
  note: The reserve sigmas agree with Table 5 of Gremillet, Miehe and Vilar Zanón (2013).
  segments:
    motor_liability: {premium: 0.1, reserve: 0.095}
    other_motor: {premium: 0.07, reserve: 0.1}
    marine_aviation_transport: {premium: 0.17, reserve: 0.14}
    fire_property: {premium: 0.1, reserve: 0.11}
    general_liability: {premium: 0.15, reserve: 0.11}
    credit_suretyship: {premium: 0.215, reserve: 0.19}
    legal_expenses: {premium: 0.065, reserve: 0.09}
    assistance: {premium: 0.05, reserve: 0.11}
    miscellaneous: {premium: 0.13, reserve: 0.15}
    np_casualty: {premium: 0.17, reserve: 0.2}
    np_marine_aviation_transport: {premium: 0.16, reserve: 0.2}
    np_property: {premium: 0.175, reserve: 0.2}

health_sigmas:
  reference: QIS5 Technical Specifications, SCR.8
  evidence: unverified
  segments:
    medical_expense: {premium: 0.04, reserve: 0.1}
    income_protection: {premium: 0.085, reserve: 0.14}
    workers_compensation: {premium: 0.055, reserve: 0.11}
    np_health: {premium: 0.17, reserve: 0.2}

non_proportional:
  reference: QIS5 Technical Specifications, SCR.9
  evidence: unverified
  note: The insurer calculated its own factor.
  factors: {motor_liability: 1, fire_property: 1, general_liability: 1}

geographic:
  reference: QIS5 Technical Specifications, SCR.9
  evidence: unverified
  no_credit: [credit_suretyship]

non_life_correlation: {reference: "QIS5 Technical Specifications, SCR.9", evidence: unverified}
health_correlation: {reference: "QIS5 Technical Specifications, SCR.8", evidence: unverified}
risk_margin: {reference: QIS5 Technical Specifications, evidence: unverified, cost_of_capital: 0.06}

# Not held for QIS5.
usp: null
aggregation: null
operational: null
mcr: null
mcr_factors: null
mcr_floors: null
own_funds: null
