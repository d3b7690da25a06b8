"""Tian et al. 2018: does a single trial's N170 tell a face's emotion?"""
