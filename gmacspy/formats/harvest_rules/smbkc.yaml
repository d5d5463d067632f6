# A harvest rule for `gmacspy tac`. Numbers are in millions, biomass in millions of pounds, sizes in mm.
format_version: 1
title: St Matthew Island blue king crab
source: >-
  5 AAC 34.917, as the projections of GMACS 2.20 compute it. A build of 2019 began the mean in 1978, and not in 1982.
stocks: ["*matthew*", "smbkc*"]

inputs:
  mature_males: {measure: numbers, sex: male, mature: yes}
  mean_mature_males: {mean_of: mature_males, years: [1982, 2012]}
  mature_weight: {measure: mean_weight, sex: male, mature: yes}
  legal_males: {measure: numbers, sex: male, legal: yes}
  legal_weight: {measure: mean_weight, sex: male, legal: yes}

steps:
  status: mature_males / mean_mature_males
  rate: 0.1 * min(status, 1)

closed_if:
  too_few_males: status < 0.5

limits:
  mature_male_limit: rate * mature_males * mature_weight
  legal_male_limit: 0.25 * legal_males * legal_weight
