# A harvest rule for `gmacspy tac`. Numbers are in millions, biomass in millions of pounds, sizes in mm.
format_version: 1
title: Bristol Bay red king crab
source: >-
  5 AAC 34.816, as the stock's 2025 assessment chapter describes it. The mating factors and the use of the survey are
  those of gmacs_get_tac in commfish/gmacsr.
stocks: ["*bristol*", "bbrkc*"]
survey: NMFS*

inputs:
  mature_females: {measure: numbers, sex: female, from_size: 90}
  mature_female_biomass: {measure: biomass, sex: female, from_size: 90}
  mature_males: {measure: numbers, sex: male, from_size: 120}
  legal_males: {measure: numbers, sex: male, from_size: 135}
  legal_weight: {measure: mean_weight, sex: male, from_size: 135, in_survey: no}
  mating_capacity:  # the females that the males can mate with
    measure: numbers
    sex: male
    factors: [[120, 1.0], [125, 1.2], [130, 1.4], [135, 1.6], [140, 1.8], [145, 2.1], [150, 2.4], [155, 2.7], [160, 3.0]]

steps:
  effective_spawning_biomass: mature_female_biomass * min(mating_capacity / mature_females, 1)
  rate: 0.15 if effective_spawning_biomass >= 55 else 0.125 if effective_spawning_biomass >= 34.75 else 0.10

closed_if:
  too_few_females: mature_females < 8.4
  too_little_spawning: effective_spawning_biomass < 14.5

limits:
  mature_male_limit: rate * mature_males * legal_weight
  legal_male_limit: 0.5 * legal_males * legal_weight
