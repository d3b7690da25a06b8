"""Chen et al. 2020: does the L1/2 penalty beat L1, ridge and elastic net?"""
