"""Pickles from earlier releases name these modules. The code is in `estimators`."""
