/// libmultimsm: the kinetics of self-assembly from many short simulations.
///
///     frames -> track -> history -> count -> counts -> build -> model -> propagate -> solution
///
/// A solution then gives transition paths and entropy production, and a model free energies.
/// A study does all of that in one call.
/// Include this header alone. base.h states the rules that every function follows.
#ifndef MULTIMSM_MULTIMSM_H
#define MULTIMSM_MULTIMSM_H

#include "multimsm/base.h"
#include "multimsm/bins.h"
#include "multimsm/bootstrap.h"
#include "multimsm/context.h"
#include "multimsm/counts.h"
#include "multimsm/describe.h"
#include "multimsm/entropy.h"
#include "multimsm/experiment.h"
#include "multimsm/free_energy.h"
#include "multimsm/history.h"
#include "multimsm/matrix.h"
#include "multimsm/model.h"
#include "multimsm/optimum.h"
#include "multimsm/rules.h"
#include "multimsm/sampler.h"
#include "multimsm/sbml.h"
#include "multimsm/simulation.h"
#include "multimsm/solution.h"
#include "multimsm/study.h"
#include "multimsm/suggest.h"
#include "multimsm/table.h"
#include "multimsm/tpt.h"
#include "multimsm/tracker.h"
#include "multimsm/validation.h"

#endif
