# The segments of Delegated Regulation (EU) 2015/35, Annex II (non-life) and Annex XIV (NSLT
# health), with their Annex I lines of business. The first name is the one reports show.
non_life:
  motor_liability:
    lines_of_business: [4, 16]
    names: [Motor vehicle liability]
  other_motor:
    lines_of_business: [5, 17]
    names: [Other motor]
  marine_aviation_transport:
    lines_of_business: [6, 18]
    names: ["Marine, aviation and transport", MAT]
  fire_property:
    lines_of_business: [7, 19]
    names: [Fire and other damage to property, Fire and other property damage]
  general_liability:
    lines_of_business: [8, 20]
    names: [General liability]
  credit_suretyship:
    lines_of_business: [9, 21]
    names: [Credit and suretyship]
  legal_expenses:
    lines_of_business: [10, 22]
    names: [Legal expenses]
  assistance:
    lines_of_business: [11, 23]
    names: [Assistance]
  miscellaneous:
    lines_of_business: [12, 24]
    names: [Miscellaneous financial loss]
  np_casualty:
    lines_of_business: [26]
    names: [Non-proportional casualty reinsurance]
  np_marine_aviation_transport:
    lines_of_business: [27]
    names: ["Non-proportional marine, aviation and transport reinsurance", Non-proportional MAT]
  np_property:
    lines_of_business: [28]
    names: [Non-proportional property reinsurance]
health:
  medical_expense:
    lines_of_business: [1, 13]
    names: [Medical expense]
  income_protection:
    lines_of_business: [2, 14]
    names: [Income protection]
  workers_compensation:
    lines_of_business: [3, 15]
    names: ["Workers' compensation"]
  np_health:
    lines_of_business: [25]
    names: [Non-proportional health reinsurance]
