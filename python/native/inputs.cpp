// The bindings of chains, MDPs and files.
#include "bindings.hpp"

namespace probspec::python {
namespace {

using Rows = std::tuple<Array<std::int64_t>, Array<std::int64_t>, Array<double>>;
using States =
    std::tuple<std::vector<std::pair<std::string, Array<std::int64_t>>>, Array<double>, Strings, bool>;
using Values = std::span<const std::int64_t>;
using Enabled = std::span<const std::size_t>;

SparseRows sparse_rows(const Rows& rows) {
  return {view(std::get<0>(rows)), view(std::get<1>(rows)), view(std::get<2>(rows))};
}

StateData state_data(const States& states) {
  const auto& [labels, initial, names, normalize] = states;
  StateData data{.initial = {initial.data(), initial.data() + initial.size()},
                 .state_names = names,
                 .normalize = normalize};
  for (const auto& [name, members] : labels) {
    data.labels.emplace_back(name, std::vector(members.data(), members.data() + members.size()));
  }
  return data;
}

/// `decide` is a Python function of the state's variables, the memory and the enabled actions.
Policy callback_policy(nb::handle decide, const Strings& memory_names) {
  Policy policy{.memory_names = memory_names};
  policy.decide_among = [decide](Values state, std::size_t memory, Enabled enabled) {
    const nb::gil_scoped_acquire acquired;
    std::vector<Decision> decisions;
    for (const nb::handle row : decide(std::vector(state.begin(), state.end()), memory,
                                       std::vector(enabled.begin(), enabled.end()))) {
      decisions.push_back(
          {nb::cast<std::size_t>(row[0]), nb::cast<double>(row[1]), nb::cast<std::size_t>(row[2])});
    }
    return decisions;
  };
  return policy;
}

/// Row s of the table holds the actions of state s, with their probabilities. Where a row is empty, the
/// Python function decides.
Policy table_policy(const SparseRows& table, nb::handle otherwise) {
  Policy policy = callback_policy(otherwise, {});
  policy.decide_among = [table, ask = policy.decide_among](Values state, std::size_t memory,
                                                           Enabled enabled) {
    std::vector<Decision> decisions;
    for (auto i = table.row_start[state[0]]; i < table.row_start[state[0] + 1]; ++i) {
      decisions.push_back({static_cast<std::size_t>(table.column[i]), table.probability[i]});
    }
    return decisions.empty() && enabled.size() > 1 ? ask(state, memory, enabled) : decisions;
  };
  return policy;
}

void bind_chain(nb::module_& core) {
  nb::class_<Chain>(core, "Chain")
      .def_prop_ro("name", [](const Chain& chain) { return text(chain.name()); })
      .def_prop_ro("states", &Chain::states)
      .def_prop_ro("transitions", &Chain::transitions)
      .def_prop_ro("labels", [](const Chain& chain) { return to_python(chain.labels()); })
      .def_prop_ro("is_log", &Chain::is_log)
      .def_prop_ro("estimated_from", &Chain::estimated_from)
      .def("empty_labels", [](const Chain& chain) { return to_python(chain.empty_labels()); })
      .def("as_estimate", &Chain::as_estimate)
      .def("renamed", &Chain::renamed)
      .def("serialize", [](const Chain& chain) {
        const std::string bytes = without_gil([&] { return chain.serialize(); });
        return nb::bytes(bytes.data(), bytes.size());
      });
  core.def("deserialize", [](const nb::bytes& bytes) {
    const std::string_view all(bytes.c_str(), bytes.size());
    return without_gil([&] { return Chain::deserialize(all); });
  });
  core.def("make_chain", [](Job& job, const Rows& rows, const States& states, const std::string& name) {
    return without_gil([&] { return Chain(sparse_rows(rows), state_data(states), name, job.context()); });
  });
}

void bind_mdp(nb::module_& core) {
  nb::class_<Mdp>(core, "Mdp")
      .def_prop_ro("name", [](const Mdp& mdp) { return text(mdp.name()); })
      .def_prop_ro("variables", &Mdp::variables)
      .def_prop_ro("actions", &Mdp::actions)
      .def_prop_ro("labels", &Mdp::labels);
  core.def("make_mdp", [](Job& job, const Rows& rows, const Strings& actions, const States& states,
                          const std::string& name) {
    return without_gil(
        [&] { return Mdp(sparse_rows(rows), actions, state_data(states), name, job.context()); });
  });
  core.def("induce_table",
           [](Job& job, const Mdp& mdp, const Rows& table, nb::handle otherwise, const std::string& name) {
             return without_gil([&] {
               return mdp.induce(table_policy(sparse_rows(table), otherwise), name, job.context());
             });
           });
  core.def("induce_callback", [](Job& job, const Mdp& mdp, nb::handle decide, const Strings& memories,
                                 const std::string& name) {
    return without_gil([&] { return mdp.induce(callback_policy(decide, memories), name, job.context()); });
  });
  core.def("induce_file", [](Job& job, const Mdp& mdp, const Path& file, nb::handle how) {
    const auto options = from_python<LoadOptions>(how, "options");
    return without_gil([&] { return mdp.induce_with(file, options, job.context()); });
  });
}

/// Binds a function of paths and LoadOptions, which arrive as a dict.
template <class Loaded, class Where>
auto loader(Loaded (*read)(const Where&, const LoadOptions&, Context&)) {
  return [read](Job& job, const Where& where, nb::handle how) {
    const auto options = from_python<LoadOptions>(how, "options");
    return without_gil([&] { return read(where, options, job.context()); });
  };
}

void bind_files(nb::module_& core) {
  core.def("parse_constants", [](const std::string& list) { return parse_constants(list); });
  core.def("load", loader(load));
  core.def("load_mdp", loader(load_mdp));
  core.def("load_all", loader(load_all));
  core.def(
      "convert",
      [](Job& job, const Chain& chain, const Path& out, bool doubles) {
        return convert_with(chain, out, {doubles}, job.context());
      },
      NoGil());
}

/// In rational arithmetic. Empty if the property is of the other kind, which the plain calls explain.
std::optional<PropertyResult> check_exactly(Job& job, const std::string& property, const Chain& chain,
                                            bool is_query) {
  CheckResult result = check(PropertyList{{{property}}}, {chain}, {.exact = true}, job.context());
  if (result.stopped) throw Stopped(*result.stopped);
  if (result.results.front().is_query() != is_query) return std::nullopt;
  return std::move(result.results.front());
}

void bind_checking(nb::module_& core) {
  core.def("validate_property", [](const std::string& text) { validate_properties(PropertyList{{{text}}}); });
  core.def(
      "probability",
      [](Job& job, const std::string& formula, const Chain& chain, bool exact) {
        const auto result = exact ? check_exactly(job, formula, chain, true) : std::nullopt;
        return result ? result->atoms.front().probabilities.front()
                      : probability(formula, chain, job.context());
      },
      NoGil());
  core.def(
      "check",
      [](Job& job, const std::string& specification, const Chain& chain, bool exact) -> bool {
        const auto result = exact ? check_exactly(job, specification, chain, false) : std::nullopt;
        return result ? result->verdicts.front() : check(specification, chain, job.context());
      },
      NoGil());
}

}  // namespace

void bind_inputs(nb::module_& core) {
  bind_chain(core);
  bind_mdp(core);
  bind_files(core);
  bind_checking(core);
}

}  // namespace probspec::python
