"""The oracle: is x^{k+1} a legal next iterate of Algorithm 3.2, given x^k and μ_k?"""
