name: eu2027
title: Delegated Regulation (EU) 2015/35, as amended by 2026/269, and Directive (EU) 2025/2
based_on: eu2020
valid_from: 2027-01-30
valid_to: null
caveat: >-
  A correction to Delegated Regulation (EU) 2026/269 appeared in the Official Journal on
  16 June 2026. Its content has not been checked against these rules.

non_proportional:
  reference: Article 117(3), as amended by Delegated Regulation (EU) 2026/269
  evidence: confirmed
  needs_cover: true

geographic:
  reference: Annex III(5), as amended by Delegated Regulation (EU) 2026/269
  evidence: single_source
  note: Non-proportional property now gets geographic credit.
  no_credit: [credit_suretyship, np_casualty, np_marine_aviation_transport, np_health]

adverse_development_cover:
  reference: Articles 117(4) and (5) and 148(4) and (5), inserted by Delegated Regulation (EU) 2026/269
  evidence: single_source
  note: The factor and the attachment limit are confirmed; the recovery formula is not.
  stress_sigmas: 3
  attachment_limit_sigmas: 1
  prudence: 1

mcr_factors:
  reference: Annex XIX, as replaced by Delegated Regulation (EU) 2026/269
  evidence: single_source
  note: EIOPA's validation rule BV1434 in taxonomy 2.10.0 still holds the old factors.
  segments:
    medical_expense: {provisions: 0.054, premium: 0.047}
    income_protection: {provisions: 0.131, premium: 0.08}
    workers_compensation: {provisions: 0.103, premium: 0.09}
    credit_suretyship: {provisions: 0.16, premium: 0.177}
    legal_expenses: {provisions: 0.052, premium: 0.078}
    assistance: {provisions: 0.203, premium: 0.06}
    np_health: {provisions: 0.159, premium: 0.159}

risk_margin:
  reference: Articles 37 to 39, as amended by Delegated Regulation (EU) 2026/269
  evidence: single_source
  note: The cost of capital and the floor are confirmed; the time factor and its exponent are not.
  cost_of_capital: 0.0475
  time_factor: 0.96
  time_factor_floor: 0.5
