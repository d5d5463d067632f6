# A harvest rule for `gmacspy tac`. Numbers are in millions, biomass in millions of pounds, sizes in mm.
format_version: 1
title: Bering Sea Tanner crab
source: >-
  5 AAC 35.508, as gmacs_get_tac in commfish/gmacsr computes it. The preferred size is that of the stock's 2026 report.
note: >-
  The State sets a catch for each side of 166 W, from that side's males and from all females. A model has no sides, so
  its males give one catch for the whole stock.
stocks: ["*tanner*", "*bairdi*"]
survey: NMFS*

inputs:
  mature_female_biomass: {measure: biomass, sex: female, mature: yes}
  mean_mature_female_biomass: {mean_of: mature_female_biomass, years: [1982, 2018]}
  mature_male_biomass: {measure: biomass, sex: male, mature: yes}
  mean_mature_male_biomass: {mean_of: mature_male_biomass, years: [1982, 2018]}
  preferred_males: {measure: numbers, sex: male, from_size: 125}
  preferred_weight: {measure: mean_weight, sex: male, from_size: 125}
  old_shell_share: {measure: old_shell_share, sex: male, from_size: 125}

steps:
  old_shell_selectivity: 0.4
  female_status: mature_female_biomass / mean_mature_female_biomass
  male_status: mature_male_biomass / mean_mature_male_biomass
  highest_rate: 0.05 + 0.15 * (min(max(female_status, 0.25), 1) - 0.25) / 0.75
  rate: 0.05 + (highest_rate - 0.05) * (min(male_status, 1) - 0.25) / 0.75
  exploited_males: preferred_males * (1 - old_shell_share + old_shell_selectivity * old_shell_share)

closed_if:
  too_few_males: male_status < 0.25

limits:
  mature_male_limit: rate * mature_male_biomass
  exploited_male_limit: 0.5 * exploited_males * preferred_weight
