# A harvest rule for `gmacspy tac`. Numbers are in millions, biomass in millions of pounds, sizes in mm.
format_version: 1
title: Aleutian Islands golden king crab, east of 174 W
source: >-
  5 AAC 34.612, as the stock's 2025 assessment chapter quotes it. The times of the counts are those of gmacs_get_tac
  in commfish/gmacsr.
stocks: ["*aleutian*golden*", "aigkc*", "eag*"]

inputs:
  mature_males: {measure: numbers, sex: male, from_size: 116, counted_at: mating}
  mean_mature_males: {mean_of: mature_males, years: [1985, 2017]}
  legal_males: {measure: numbers, sex: male, from_size: 136}
  legal_weight: {measure: mean_weight, sex: male, from_size: 136}

steps:
  status: mature_males / mean_mature_males
  rate: 0.15 * min(status, 1)

closed_if:
  too_few_males: status < 0.25

limits:
  mature_male_limit: rate * mature_males * legal_weight
  legal_male_limit: 0.25 * legal_males * legal_weight
