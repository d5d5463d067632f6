# The four scenarios of the 2016 draft assessment of St Matthew blue king crab, applied to the example.
#
#     gmacspy batch ctl/scenarios.yaml
#
#            Selectivity estimated   Additional CV   M in 1998 estimated
#     match  no                      no              yes
#     base   yes                     no              yes
#     CV     yes                     yes             yes
#     M      yes                     yes             no
#
# The example's data and likelihoods are not quite the draft's, so its results are not the published ones.
# Parameters go by their names in Gmacsall.out, where * stands for any text, and by the control file's scale.

format_version: 1
base: smbkc.ctl

scenarios:
  match:  # selectivity is fixed at the estimates of the 2015 assessment
    parameters:
      Sel_Pot_Fishery_male_base_class_1: 0.433
      Sel_Pot_Fishery_male_base_class_2: 0.670
      Sel_Pot_Fishery_male_class_1_block_group_2_block_1: 0.392
      Sel_Pot_Fishery_male_class_2_block_group_2_block_1: 0.956
      Sel_NMFS_Trawl_male_base_class_1: 0.795
      Sel_NMFS_Trawl_male_base_class_2: 1.087
      Sel_ADFG_Pot_male_base_class_1: 0.405
      Sel_ADFG_Pot_male_base_class_2: 0.855
      Log_add_cvt_survey_*: &no_additional_cv {start: 0.0001, lower: 0.00001, phase: -1}
    phases:
      Sel_*: -1

  base:
    parameters:
      <<: &selectivity_at_most_one
        Sel_*_class_1*: {upper: 1}
        Sel_*_class_2*: {upper: 1}
      Log_add_cvt_survey_*: *no_additional_cv

  CV:
    parameters:
      <<: *selectivity_at_most_one
      Log_add_cvt_survey_*: &additional_cv {start: 0.2, lower: 0.00001, phase: 4}

  M:
    parameters:
      <<: *selectivity_at_most_one
      Log_add_cvt_survey_*: *additional_cv
      M_male_mature_block_group_1_block_1: {start: 0.18, phase: -1}
