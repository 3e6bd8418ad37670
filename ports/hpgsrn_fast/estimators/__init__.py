"""Models of data: λ by cross-validation, and the estimators for scikit-learn."""
