from .comparison.compare import compare as compare
from .comparison.endogenous_grid import solve_endogenous_grid as solve_endogenous_grid
from .comparison.reference import solve_reference as solve_reference
from .decomposition.path import solve_path as solve_path
from .decomposition.scenarios import solve_scenarios as solve_scenarios
from .dpnlp.solve import solve_dpnlp as solve_dpnlp
from .errors import ConvergenceWarning as ConvergenceWarning
from .errors import InputError as InputError
from .gridsearch.epstein_zin import solve_epstein_zin as solve_epstein_zin
from .gridsearch.growth import bellman_operator as bellman_operator
from .gridsearch.growth import solve_grid as solve_grid
from .gridsearch.life_cycle import solve_life_cycle as solve_life_cycle
from .gridsearch.trace import trace_search as trace_search
from .models.custom import CustomGrowth as CustomGrowth
from .models.epstein_zin import EpsteinZin as EpsteinZin
from .models.growth import Growth as Growth
from .models.international import International as International
from .models.labor import LaborGrowth as LaborGrowth
from .models.labor import TwoCountry as TwoCountry
from .models.life_cycle import LifeCycle as LifeCycle
from .models.two_sector import TwoSector as TwoSector
from .numerics.shocks import AR1 as AR1
from .numerics.shocks import MarkovChain as MarkovChain
from .readers.life_table import read_life_table as read_life_table
from .readers.markov import read_markov_chain as read_markov_chain
from .simulation.solve import solve_simulation as solve_simulation

__version__: str
