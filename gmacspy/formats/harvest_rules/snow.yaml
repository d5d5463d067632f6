# A harvest rule for `gmacspy tac`. Numbers are in millions, biomass in millions of pounds, sizes in mm.
format_version: 1
title: Bering Sea snow crab
source: >-
  5 AAC 35.517. FMSY, the years of BMSY, the preferred size and the share of old-shell males that counts are those of
  gmacs_get_tac in commfish/gmacsr.
stocks: ["*snow*", "*opilio*"]
survey: NMFS*

inputs:
  mature_biomass: {measure: biomass, sex: both, mature: yes}
  bmsy: {mean_of: mature_biomass, years: [1983, previous]}
  mature_male_biomass: {measure: biomass, sex: male, mature: yes}
  preferred_males: {measure: numbers, sex: male, from_size: 101}
  preferred_weight: {measure: mean_weight, sex: male, from_size: 101}
  old_shell_share: {measure: old_shell_share, sex: male, from_size: 101}

steps:
  fmsy: 0.3
  old_shell_selectivity: 0.25
  status: mature_biomass / bmsy
  rate: 0.75 * fmsy if status >= 1 else fmsy / 3 + (status - 0.25) * 0.417 * fmsy / 0.75
  exploited_males: preferred_males * (1 - old_shell_share + old_shell_selectivity * old_shell_share)

closed_if:
  too_little_biomass: status < 0.25

limits:
  mature_male_limit: rate * mature_male_biomass
  exploited_male_limit: 0.58 * exploited_males * preferred_weight
