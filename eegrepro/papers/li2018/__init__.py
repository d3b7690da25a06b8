"""Li et al. 2018: which EEG features carry emotion from one person to the next?"""
