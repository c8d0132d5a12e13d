name: uk2023
title: Solvency UK (SI 2023/1346, SI 2023/1347 and the PRA Rulebook)
based_on: eu2020
inherited_evidence: unverified  # only the risk margin was checked against UK law
valid_from: 2023-12-31
valid_to: null

mcr_floors: null  # sterling amounts, not held here: a portfolio gives its own absolute_floor

risk_margin:
  reference: SI 2023/1346; from 31 December 2024, SI 2023/1347, regulation 7B
  evidence: confirmed
  cost_of_capital: 0.04
  time_factor: 1  # non-life obligations have no tapering
  time_factor_floor: 0.25
