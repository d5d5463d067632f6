# St Matthew Island blue king crab: the control file, in the format of GMACS 2.20.34.
#
# An example for learning the format. It is not the stock's assessment and must not be used for management.
# The model follows the 2016 draft assessment, the first in Gmacs: males in three stages, a fixed stage-transition
# matrix, and natural mortality of 0.18 a year but for a die-off in 1998/99. The data are in ../data/smbkc.dat.
#
# Values are read in order, whatever the line breaks; everything after a # is a comment.
#
# A parameter's row opens with seven values:
#   start lower upper   its starting value and bounds
#   prior p1 p2         0: uniform between the bounds, 1: normal (mean, SD), 2: lognormal (median, SD of the log),
#                       3: beta, 4: gamma
#   phase               the phase of the fit from which it is estimated; negative to hold it fixed
# A long row has seven more, which let it change over time:
#   block fn            a block group, which adds a row per block; 0: the block's value replaces it, 1: scales it by exp
#   link var            an environmental link (1: added, 2: multiplied, 3: exponential) and the treatment it uses
#   walk years sigma    yearly deviations, the block group whose years a link or a walk covers, and the deviations' SD

# ---- Time blocks -----------------------------------------------------------------------------------------------------
2           # block groups
1 1         # blocks in each group
1998 1998   # group 1: the die-off
2009 0      # group 2: the pot fishery since it reopened; 0 stands for the last year

0           # environmental treatments

# ---- General options -------------------------------------------------------------------------------------------------
1978   # first year with a recruitment deviation
2014   # last year with a recruitment deviation
0      # terminal molt (0: no, 1: yes)
2      # phase of the recruitment deviations
-1     # phase of the sex ratio of recruits
0.5    # share of males in recruitment, with two sexes
2      # initial state (0: unfished, 1: fished equilibrium, 2: free numbers, 3: free numbers scaled to a total)
1      # reference size class, under initial state 3
1      # weight of males in mature biomass
0      # stock-recruit curve (0: none, 1: Beverton-Holt)
1      # reference points use the mean sex ratio of recruits (0: no, 1: yes)
200    # years run to reach an equilibrium
-1     # phase of the deviations in walks
1900   # the correction for lognormal bias in recruitment starts,
1901   #   is complete from,
2100   #   is complete until,
2101   #   and ends
0      # sizes of recruits (0: gamma distribution, 1: as in the Tanner crab model)
0      # the second sex is a second area with the same growth (0: no, 1: yes)

# ---- Recruitment and initial numbers ---------------------------------------------------------------------------------
# start  lower  upper  prior  p1  p2  phase  block fn  link var  walk years sigma
  7.0     0     15      0     0   0    -1      0   0    0    0    0     0    0     # log R0, for an unfished start
  7.0     0     15      0     0   0    -1      0   0    0    0    0     0    0     # log initial R, for states 1 and 3
  6.5     0     15      0     0   0     1      0   0    0    0    0     0    0     # log mean recruitment
 97.5    30    310      0     0   0    -1      0   0    0    0    0     0    0     # mean size of recruits
  0.25    0.1    7      0     0   0    -1      0   0    0    0    0     0    0     # scale of their size distribution
 -0.2    -5      1      0     0   0    -1      0   0    0    0    0     0    0     # log SD of recruitment deviations
  0.75    0.2    1      0     0   0    -1      0   0    0    0    0     0    0     # steepness
  0.0    -1      1      0     0   0    -1      0   0    0    0    0     0    0     # autocorrelation of recruitment
  7.8     0     12      0     0   0     1      0   0    0    0    0     0    0     # log numbers in 1978, stage 1
  7.5     0     12      0     0   0     1      0   0    0    0    0     0    0     # log numbers in 1978, stage 2
  7.2     0     12      0     0   0     1      0   0    0    0    0     0    0     # log numbers in 1978, stage 3

# ---- Weight and maturity ---------------------------------------------------------------------------------------------
2                   # weight is 1: a * size ^ b, 2: given by class, 3: given by year and class
0.748 1.166 2.087   # kg; stage 3 has the mean weight of landed crab, 4.6 lb
0 1 1               # share mature, by class
0 0 1               # share legal, by class

# ---- Growth ----------------------------------------------------------------------------------------------------------
1       # size classes that receive recruits
0       # with two maturity states, only the share mature above counts as mature (0: no, 1: yes)

# Growth per molt. Matrix: 1: given, 2: given with molting included, 3: gamma increment, 4: gamma size, and others.
# Increment: 0: none, 1: linear in size, 2: by class, 4: a power of size.
# matrix increment block
    2        0       0

# Probability of molting: 0: given, 1: always, 2: logistic in size, 3: by class.
# form block
    1    0

# Parameters of growth and molting would come here; these forms have none.
# The given matrix has a column for each stage that crab leave and a row for each that they enter.
  0.2  0.0  0.0
  0.7  0.4  0.0
  0.1  0.6  1.0

# ---- Natural mortality -----------------------------------------------------------------------------------------------
# One row for each sex and maturity state. Relative, mirror and pattern name an earlier row to borrow from.
# relative spline knots breaks mirror  block fn  link var  walk years sigma  pattern
      0       0     0      0      0      1    0    0   0     0    0     0       0

# start  lower  upper  prior  p1  p2  phase
  0.18   0.01    1       0    0   0    -1     # in most years
  0.8    0.01    3       0    0   0     3     # in block group 1: 1998/99

# ---- Selectivity and retention ---------------------------------------------------------------------------------------
# Forms: 0: a value per class, 2: logistic (midpoint, scale), 3: logistic (sizes at 50% and 95%), 4: double normal,
# 5: zero, 6: one, and others. A negative number mirrors that fleet.
#
# Pot  Trawl  Fixed  NMFS  ADFG
   0     0      0     0     0     # selectivity differs by sex
   0     6      6     0     0     # form
   0     0      0     0     0     # the fleet within whose selectivity this one lies
   0     0      0     0     0     # extra parameters, for forms that take any number
   0     0      0     0     0     # scaled to one in the top class
   0     0      0     0     0     # or else in this class

   0     0      0     0     0     # retention differs by sex
   3     5      5     5     5     # form
   1     0      0     0     0     # the fleet retains crab
   0     0      0     0     0     # extra parameters
   0     0      0     0     0     # retention has an estimated ceiling

# Pot fishery selectivity
# start  lower  upper  prior  p1  p2  phase  block fn  link var  walk years sigma
  0.4    0.01    2       0    1   1     3      2   0    0    0    0     0    0     # stage 1
  0.7    0.01    2       0    1   1     3      2   0    0    0    0     0    0     # stage 2
  1.0    0.01    2       0    1   1    -1      0   0    0    0    0     0    0     # stage 3
# The rows of its blocks follow. Their eighth value is 1 if they are relative to the row above.
  0.4    0.01    2       0    1   1     3      0                                   # stage 1, from 2009
  0.8    0.01    2       0    1   1     3      0                                   # stage 2, from 2009

# Trawl survey selectivity
  0.7    0.01    2       0    1   1     3      0   0    0    0    0     0    0     # stage 1
  0.9    0.01    2       0    1   1     3      0   0    0    0    0     0    0     # stage 2
  1.0    0.01    2       0    1   1    -1      0   0    0    0    0     0    0     # stage 3

# Pot survey selectivity
  0.3    0.01    2       0    1   1     3      0   0    0    0    0     0    0     # stage 1
  0.7    0.01    2       0    1   1     3      0   0    0    0    0     0    0     # stage 2
  1.0    0.01    2       0    1   1    -1      0   0    0    0    0     0    0     # stage 3

# Pot fishery retention: all of stage 3 and almost nothing else
  120    100    200      0    1   1    -1      0   0    0    0    0     0    0     # size at 50%
  122    100    200      0    1   1    -1      0   0    0    0    0     0    0     # size at 95%

# ---- Catchability, by index series -----------------------------------------------------------------------------------
# Lambda divides the variance of the observations; emphasis multiplies their likelihood.
# analytic lambda emphasis mirror  block  link var  walk years sigma
      0       1       1       0      0      0   0     0    0     0     # trawl survey
      0       1       1       0      0      0   0     0    0     0     # pot survey

# start  lower   upper  prior  p1  p2  phase
  1.0    0.1     2        0    0   0    -1     # trawl survey
  0.004  0.0001  0.02     0    0   0     1     # pot survey

# ---- Additional CV, by index series ----------------------------------------------------------------------------------
# mirror  block  link var  walk years sigma
     0      0      0   0     0    0     0     # trawl survey
     0      0      0   0     0    0     0     # pot survey

# start   lower    upper  prior  p1  p2  phase
  0.0001  0.00001    2      0    1   1    -1     # trawl survey
  0.2     0.01       2      0    1   1     4     # pot survey

# ---- Fishing mortality, by fleet -------------------------------------------------------------------------------------
# The two SDs belong to the penalty on mean F, before and in the last phase. The bounds are on the log scale.
#      start       penalty SD      phase        mean F    deviations   female deviations
#   F    female   early  last    F  female    lower upper  lower upper   lower upper
  0.2       1       3     50     1    -1       -15    2     -10   10      -10   10     # pot fishery
  0.0001    1       3     50     1    -1       -15    2     -10   10      -10   10     # trawl bycatch
  0.0001    1       3     50     1    -1       -15    2     -10   10      -10   10     # fixed-gear bycatch
  0         1       3     50    -1    -1       -15    2     -10   10      -10   10     # trawl survey
  0         1       3     50    -1    -1       -15    2     -10   10      -10   10     # pot survey

# ---- Size compositions, by series ------------------------------------------------------------------------------------
# Pot  NMFS  ADFG
   1    1     1     # likelihood (0: ignore, 1: multinomial, 2: robust normal, 5: Dirichlet, 6: Dirichlet-multinomial)
   0    0     0     # pool the tails (0: no, 1: yes)
   0    0     0     # the share of a row that each pooled tail must hold
   1    2     3     # series with the same number are joined side by side
   1    2     2     # predicted as 1: a catch, 2: a survey
   1    1     1     # Lambda for effective sample size
   1    1     1     # emphasis on the likelihood
   0    0     0     # the index series whose q scales it, when joined to another

# A factor on the sample sizes of each joined series
# start  lower  upper  prior  p1  p2  phase
    1     0.1     5      0    1   1    -1     # pot fishery
    1     0.1     5      0    1   1    -1     # trawl survey
    1     0.1     5      0    1   1    -1     # pot survey

# ---- Emphasis --------------------------------------------------------------------------------------------------------
0       # tagging data
1 1 1   # each catch series

# Weights on each fleet's F deviations, in penalties 1, 11 and 12 below
#    their mean     their squares
#   male  female    male  female
      1     0         0     0     # pot fishery
      1     0         0     0     # trawl bycatch
      1     0         0     0     # fixed-gear bycatch
      0     0         0     0     # trawl survey
      0     0         0     0     # pot survey

10000   #  1 F deviations average zero
0       #  2 mean F stays near its starting value
0       #  3 not used
0       #  4 not used
0       #  5 not used
0       #  6 recruitment changes smoothly
0       #  7 recruits are half male
0       #  8 molting changes smoothly with size
0       #  9 selectivity changes smoothly with size
0       # 10 initial numbers change smoothly with size
0       # 11 male F deviations are small
0       # 12 female F deviations are small
0       # 13 deviations in walks are small

9999    # marks the end of the file
