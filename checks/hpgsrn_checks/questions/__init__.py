"""What a reader asks: do the claims hold, do they hold on my problem, and does my conjecture?"""
