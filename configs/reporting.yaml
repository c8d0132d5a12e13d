# Where each segment goes in the reporting templates of Implementing Regulation (EU) 2023/894,
# in the order of S.17.01. The codes are those of EIOPA's data point model 2.8.2, and are unchanged
# in 2.10.0. Those of S.19.01, S.26.05, S.26.04 and S.17.01 are confirmed by the Regulation
# itself (the last two in part); those of S.18.01, S.25.01 and S.28.01 rest on that one source.
# risk_row is in S.26.04 for health and in S.26.05 for non-life.
medical_expense: {risk_row: R1000, provisions_column: C0020, mcr_row: R0020}
income_protection: {risk_row: R1010, provisions_column: C0030, mcr_row: R0030}
workers_compensation: {risk_row: R1020, provisions_column: C0040, mcr_row: R0040}
motor_liability: {risk_row: R0100, provisions_column: C0050, mcr_row: R0050}
other_motor: {risk_row: R0110, provisions_column: C0060, mcr_row: R0060}
marine_aviation_transport: {risk_row: R0120, provisions_column: C0070, mcr_row: R0070}
fire_property: {risk_row: R0130, provisions_column: C0080, mcr_row: R0080}
general_liability: {risk_row: R0140, provisions_column: C0090, mcr_row: R0090}
credit_suretyship: {risk_row: R0150, provisions_column: C0100, mcr_row: R0100}
legal_expenses: {risk_row: R0160, provisions_column: C0110, mcr_row: R0110}
assistance: {risk_row: R0170, provisions_column: C0120, mcr_row: R0120}
miscellaneous: {risk_row: R0180, provisions_column: C0130, mcr_row: R0130}
np_health: {risk_row: R1030, provisions_column: C0140, mcr_row: R0140}
np_casualty: {risk_row: R0200, provisions_column: C0150, mcr_row: R0150}
np_marine_aviation_transport: {risk_row: R0210, provisions_column: C0160, mcr_row: R0160}
np_property: {risk_row: R0190, provisions_column: C0170, mcr_row: R0170}
