//! The `sdvrp_rs._core` extension: the only module that mentions PyO3.

mod by_hand;
mod check;
mod convert;
mod kernels;
mod problem;
mod run;
mod stated;
mod verdict;
mod vroom;

use pyo3::prelude::*;

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<problem::CoreProblem>()?;
    module.add_function(wrap_pyfunction!(check::check, module)?)?;
    module.add_function(wrap_pyfunction!(check::retime, module)?)?;
    module.add_function(wrap_pyfunction!(check::close_day, module)?)?;
    module.add_function(wrap_pyfunction!(check::vet_reports, module)?)?;
    module.add_function(wrap_pyfunction!(check::split_savings, module)?)?;
    module.add_function(wrap_pyfunction!(check::outlook, module)?)?;
    module.add_function(wrap_pyfunction!(by_hand::objection, module)?)?;
    module.add_function(wrap_pyfunction!(by_hand::goods_on_board, module)?)?;
    module.add_function(wrap_pyfunction!(by_hand::best_places, module)?)?;
    module.add_function(wrap_pyfunction!(run::usable_cores, module)?)?;
    module.add_function(wrap_pyfunction!(run::replan, module)?)?;
    module.add_function(wrap_pyfunction!(run::search, module)?)?;
    module.add_function(wrap_pyfunction!(run::hgvnsa, module)?)?;
    module.add_function(wrap_pyfunction!(run::list_routes, module)?)?;
    module.add_function(wrap_pyfunction!(run::enumerate_plans, module)?)?;
    module.add_function(wrap_pyfunction!(vroom::vroom_breaks_fit, module)?)?;
    module.add_function(wrap_pyfunction!(vroom::vroom_route, module)?)?;
    module.add_function(wrap_pyfunction!(vroom::vroom_route_in_plan_mode, module)?)?;
    kernels::register(module)
}
