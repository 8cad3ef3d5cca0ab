// probspec._core: the public C++ API, call for call. All comfort is added in Python.
// Whatever takes a Job may run long, and does so without the GIL.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <mutex>

#include "probspec/probspec.hpp"
#include "records.hpp"

namespace probspec::python {
namespace {

using Path = std::filesystem::path;
using Chains = std::vector<Chain>;
using Strings = std::vector<std::string>;
using NoGil = nb::call_guard<nb::gil_scoped_release>;
template <class T>
using Array = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Rows = std::tuple<Array<std::int64_t>, Array<std::int64_t>, Array<double>>;
using States = std::tuple<std::vector<std::pair<std::string, Array<std::int64_t>>>, Array<double>, Strings>;
using Reading = std::tuple<Definitions, Definitions, std::optional<Path>>;

/// A Context whose progress is fetched, so that no thread of the library ever runs Python code.
class Job {
 public:
  Job(nb::handle threads, nb::handle timeout, nb::handle memory_limit)
      : context_({.threads = from_python<unsigned>(threads, "threads"),
                  .timeout = from_python<std::optional<double>>(timeout, "timeout"),
                  .memory_limit = from_python<std::optional<std::size_t>>(memory_limit, "memory_limit"),
                  .on_progress = [this](const Progress& progress) { exchange_progress(progress); }}) {}

  Context& context() { return context_; }
  std::optional<Progress> exchange_progress(std::optional<Progress> next) {
    const std::lock_guard lock(mutex_);
    return std::exchange(progress_, std::move(next));
  }

 private:
  std::mutex mutex_;
  std::optional<Progress> progress_;
  Context context_;  // Last, so that its thread ends before the members above do.
};

template <class Call>
auto without_gil(Call call) {
  const nb::gil_scoped_release released;
  return call();
}

template <class T>
std::span<const T> view(const Array<T>& array) {
  return {array.data(), array.size()};
}

SparseRows sparse_rows(const Rows& rows) {
  return {view(std::get<0>(rows)), view(std::get<1>(rows)), view(std::get<2>(rows))};
}

StateData state_data(const States& states) {
  const auto& [labels, initial, names] = states;
  StateData data{.initial = {initial.data(), initial.data() + initial.size()}, .state_names = names};
  for (const auto& [name, members] : labels) {
    data.labels.emplace_back(name, std::vector(members.data(), members.data() + members.size()));
  }
  return data;
}

LoadOptions load_options(const Reading& reading) {
  return {std::get<0>(reading), std::get<1>(reading), std::get<2>(reading)};
}

/// Row s of the table holds the actions of state s, with their probabilities.
Policy table_policy(const SparseRows& table) {
  return {.decide = [table](std::span<const std::int64_t> state, std::size_t) {
    std::vector<Decision> decisions;
    for (auto i = table.row_start[state[0]]; i < table.row_start[state[0] + 1]; ++i) {
      decisions.push_back({static_cast<std::size_t>(table.column[i]), table.probability[i]});
    }
    return decisions;
  }};
}

Policy callback_policy(nb::handle decide, const Strings& memory_names) {
  Policy policy{.memory_names = memory_names};
  policy.decide = [decide](std::span<const std::int64_t> state, std::size_t memory) {
    const nb::gil_scoped_acquire acquired;
    std::vector<Decision> decisions;
    for (const nb::handle row : decide(std::vector(state.begin(), state.end()), memory)) {
      decisions.push_back(
          {nb::cast<std::size_t>(row[0]), nb::cast<double>(row[1]), nb::cast<std::size_t>(row[2])});
    }
    return decisions;
  };
  return policy;
}

template <class... Arguments>
void set_error(const char* type_name, const Arguments&... arguments) {
  const nb::object type = nb::module_::import_("probspec._errors").attr(type_name);
  PyErr_SetObject(type.ptr(), type(to_python(arguments)...).ptr());
}

void translate(const std::exception_ptr& thrown, void*) {
  try {
    std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    set_error("InputError", std::string(error.what()), error.file(), error.line(), error.column());
  } catch (const Stopped& stop) {
    set_error("Stopped", std::string(stop.what()), stop.reason());
  }
}

void bind_job(nb::module_& core) {
  nb::class_<Job>(core, "Job")
      .def(nb::init<nb::handle, nb::handle, nb::handle>(), nb::arg(), nb::arg().none(), nb::arg().none())
      .def("interrupt", [](Job& job) { job.context().interrupt(); })
      .def("warnings", [](Job& job) { return to_python(job.context().warnings()); })
      .def("take_progress", [](Job& job) { return to_python(job.exchange_progress({})); });
  core.def("parse_memory", [](const std::string& amount) { return parse_memory(amount); });
}

void bind_chain(nb::module_& core) {
  nb::class_<Chain>(core, "Chain")
      .def_prop_ro("name", [](const Chain& chain) { return text(chain.name()); })
      .def_prop_ro("states", &Chain::states)
      .def_prop_ro("transitions", &Chain::transitions)
      .def_prop_ro("labels", [](const Chain& chain) { return to_python(chain.labels()); })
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
  core.def("induce_table", [](Job& job, const Mdp& mdp, const Rows& table, const std::string& name) {
    return without_gil([&] { return mdp.induce(table_policy(sparse_rows(table)), name, job.context()); });
  });
  core.def("induce_callback", [](Job& job, const Mdp& mdp, nb::handle decide, const Strings& memories,
                                 const std::string& name) {
    return without_gil([&] { return mdp.induce(callback_policy(decide, memories), name, job.context()); });
  });
  core.def(
      "induce_file",
      [](Job& job, const Mdp& mdp, const Path& file) { return mdp.induce(file, job.context()); }, NoGil());
}

void bind_files(nb::module_& core) {
  core.def("parse_constants", [](const std::string& list) { return parse_constants(list); });
  core.def(
      "load",
      [](Job& job, const Path& file, const Reading& how) {
        return load(file, load_options(how), job.context());
      },
      NoGil());
  core.def(
      "load_mdp",
      [](Job& job, const Path& file, const Reading& how) {
        return load_mdp(file, load_options(how), job.context());
      },
      NoGil());
  core.def(
      "load_all",
      [](Job& job, const Paths& paths, const Reading& how) {
        return load_all(paths, load_options(how), job.context());
      },
      NoGil());
  core.def(
      "load_sample",
      [](Job& job, const Paths& pos, const std::optional<Paths>& neg, const Reading& how,
         const Definitions& pos_constants, const Definitions& neg_constants) {
        const SampleOptions options{load_options(how), pos_constants, neg_constants};
        Sample sample = neg ? load_sample(pos, *neg, options, job.context())
                            : load_sample(pos.at(0), options, job.context());
        return std::pair(std::move(sample.pos), std::move(sample.neg));
      },
      nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg(), NoGil());
  core.def(
      "convert",
      [](Job& job, const Chain& chain, const Path& out) { return convert(chain, out, job.context()); },
      NoGil());
  core.def(
      "save_text", [](const Path& out, const std::string& content) { save_text(out, content); }, NoGil());
}

void bind_checking(nb::module_& core) {
  core.def(
      "probability",
      [](Job& job, const std::string& formula, const Chain& chain) {
        return probability(formula, chain, job.context());
      },
      NoGil());
  core.def(
      "check",
      [](Job& job, const std::string& specification, const Chain& chain) {
        return check(specification, chain, job.context());
      },
      NoGil());
}

void bind_learning(nb::module_& core) {
  core.def("parse_operators", [](const std::string& list) { return to_python(parse_operators(list)); });
  core.def("parse_combine", [](const std::string& name) { return to_python(parse_combine(name)); });
  core.def("validate", [](nb::handle options) { validate(from_python<LearnOptions>(options, "options")); });
  core.def("learn", [](Job& job, const Chains& pos, const Chains& neg, nb::handle record) {
    const auto options = from_python<LearnOptions>(record, "options");
    return to_python(without_gil([&] { return learn(pos, neg, options, job.context()); }));
  });
  core.def("explain", [](Job& job, nb::handle record) {
    auto result = from_python<Result>(record, "result");
    without_gil([&] { explain(result, job.context()); });
    return to_python(result);
  });
  core.def("complete", [](nb::handle record) { return to_python(from_python<Result>(record, "result")); });
  core.def("to_text", [](nb::handle record) { return text(to_text(from_python<Result>(record, "result"))); });
  core.def("to_json", [](nb::handle record) { return text(to_json(from_python<Result>(record, "result"))); });
  core.def("to_html", [](nb::handle record) { return text(to_html(from_python<Result>(record, "result"))); });
  core.def("to_props",
           [](nb::handle record) { return text(to_props(from_python<Result>(record, "result"))); });
}

}  // namespace
}  // namespace probspec::python

NB_MODULE(_core, core) {
  using namespace probspec::python;
  nb::set_leak_warnings(false);  // Users' results may well live until the interpreter ends.
  nb::register_exception_translator(translate);
  core.attr("version") = text(probspec::version());
  bind_job(core);
  bind_chain(core);
  bind_mdp(core);
  bind_files(core);
  bind_checking(core);
  bind_learning(core);
}
