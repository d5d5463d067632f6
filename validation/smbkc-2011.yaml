# The 2011 assessment of St Matthew blue king crab. Put this file beside its inputs and run gmacspy batch on it.
base: smbkc11.ctl
scenarios:
  as published: {}
  constant M: {settings: {mortality_event: false}}
  corrected: {settings: {corrected: true}}
