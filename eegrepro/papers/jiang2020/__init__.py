"""Jiang et al. 2020: does stacking l2,1 regressions select better EEG features?"""
