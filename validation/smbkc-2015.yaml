# The scenarios of Table 10a in Zheng and Pengilly (2015). Put this file beside the inputs and run gmacspy batch on it.
base: smbkc151.ctl
scenarios:
  T:    {settings: {discards: false, bycatch_f_penalty: 1, likelihood_of_2014: true}}
  0:    {settings: {discards: false, bycatch_f_penalty: 1}}
  00:   {settings: {discards: false}}
  1:    {}
  2:    {settings: {additional_cv: true}}
  3:    {settings: &s3 {additional_cv: true, molting: estimated}}
  4:    {settings: &s4 {<<: *s3, trawl_selectivity_change: 2000}}
  5:    {settings: {<<: *s3, molting_change: 2000}}
  6:    {settings: {<<: *s4, molting_change: 2000}}
  7:    {settings: &s7 {<<: *s4, molting: tagging}}
  8:    {settings: {molting: tagging, molting_change: 2000}}
  9:    {settings: &s9 {<<: *s7, pot_selectivity_change: 2000}}
  10:   {settings: &s10 {<<: *s9, additional_cv: false}}
  10-4: {settings: *s10, data: smbkc151_r24.dat}
  11:   {settings: {molting: tagging, pot_selectivity_change: 2000, trawl_selectivity_walk: 50}}
