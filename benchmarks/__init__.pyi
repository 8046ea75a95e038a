from .comparison import compare as compare, table7 as table7, table8 as table8
from .experiment.judging import ContradictionError as ContradictionError
from .experiment.ranking import ranks as ranks
from .experiment.results import Experiment as Experiment, read_experiment as read_experiment
from .experiment.statistics import significance as significance
from .side_by_side import benchmark as benchmark, totals as totals
from .tables.writing import write_table as write_table
from .taguchi import tune as tune
