name: eu2020
title: Delegated Regulation (EU) 2015/35, as amended by 2019/981
based_on: eu2016
valid_from: 2020-01-01
valid_to: 2027-01-29

non_life_sigmas:
  reference: Annex II, as amended by Delegated Regulation (EU) 2019/981
  evidence: confirmed
  segments:
    credit_suretyship: {premium: 0.19, reserve: 0.172}
    legal_expenses: {premium: 0.083, reserve: 0.055}
    assistance: {premium: 0.064, reserve: 0.22}

health_sigmas:
  reference: Annex XIV, as amended by Delegated Regulation (EU) 2019/981
  evidence: confirmed
  segments:
    medical_expense: {premium: 0.05, reserve: 0.057}
    workers_compensation: {premium: 0.096, reserve: 0.11}
    np_health: {premium: 0.17, reserve: 0.17}

amendments:
  2022-10-19:
    mcr_floors:
      reference: Directive 2009/138/EC, Article 129(1)(d), as indexed by notice 2021/C 423/12
      evidence: single_source
      note: The amounts are indexed every five years, so look for a newer notice.
      amounts:
        non_life: 2700000
        non_life_classes_10_to_15: 4000000
        life: 4000000
        reinsurance: 3900000
        captive_reinsurance: 1300000
