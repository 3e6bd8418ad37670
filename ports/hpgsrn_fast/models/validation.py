from ..estimators.validation import Validation as Validation
