from ..estimators.classifiers import LqClassifier as LqClassifier
from ..estimators.classifiers import LqClassifierCV as LqClassifierCV
from ..estimators.regressors import LqRegressor as LqRegressor
from ..estimators.regressors import LqRegressorCV as LqRegressorCV
