// Selecting, grouping and labelling the episodes of logs.
#include <cmath>

#include "formats/logs.hpp"
#include "formats/logs/condition.hpp"

namespace probspec::testing {
namespace {

const std::string kCases =
    "case,event,Age,CRP,ward name,admitted\n"
    "1,in,80,,A,2025-01-30 23:30+01:00\n1,test,,120,B,\n1,test,,50,,\n"
    "2,in,,,B,2025-02-01 08:00+01:00\n2,out,30,,,\n"
    "3,in,,,O'Neil,\n";

std::string ids_where(const std::string& condition) {
  std::string ids;
  const Chain log = load_csv(kCases, {.where = condition});
  for (const std::string& name : log.log_data().episode_names) ids += name;
  return ids;
}

std::vector<std::string> described(const std::vector<Chain>& logs) {
  std::vector<std::string> texts;
  for (const Chain& log : logs)
    texts.push_back(log.name() + " = " + (log.is_log() ? episodes_of(log) : "model"));
  return texts;
}

using Texts = std::vector<std::string>;

TEST(LogSelection, GoesByAnEpisodesFirstValue) {
  EXPECT_EQ(ids_where("age>=70"), "1");
  EXPECT_EQ(ids_where("!(Age>=70)"), "2");
  EXPECT_EQ(ids_where("`ward name`='B'"), "2");
  EXPECT_EQ(ids_where("'O''Neil'=ward_name"), "3");
  EXPECT_EQ(ids_where("CRP>100 | Age<35"), "12");
  EXPECT_EQ(ids_where("mod(case,2)=1 & (case>1 ? true : Age/CRP<max(0.5,1))"), "13");
  EXPECT_EQ(ids_where("admitted<'2025-01-31'"), "1");
  EXPECT_EQ(ids_where("'2025-01-30 22:45Z'>admitted"), "1");
  EXPECT_EQ(ids_where("wardname!=event"), "123");
}

TEST(LogSelection, SaysWhatIsWrongWithACondition) {
  const auto refuses_where = [](const std::string& condition, const std::string& part) {
    return refuses_csv(kCases, part, {.where = condition});
  };
  EXPECT_TRUE(refuses_where("Aeg>1", "there is no column 'Aeg'"));
  EXPECT_TRUE(refuses_where("Age", "holds numbers, not true and false"));
  EXPECT_TRUE(refuses_where("ward_name>1", "holds text"));
  EXPECT_TRUE(refuses_where("ward_name<'B'", "with = and != only"));
  EXPECT_TRUE(refuses_where("ward_name=\"A\"", "for text write 'A'"));
  EXPECT_TRUE(refuses_where("ward name=1", "backticks"));
  EXPECT_TRUE(refuses_where("Age>1 and Age<9", "the operators are"));
  EXPECT_TRUE(refuses_where("ward_name='A", "a closing ' is missing"));
  EXPECT_TRUE(refuses_where("Age>100", "no episode satisfies --where \"Age>100\""));
  EXPECT_TRUE(warns(kCases, "no episode has 'a' in the column 'ward name'", {.where = "ward_name!='a'"}));
}

TEST(LogSelection, NeverTakesALongIdForItsNeighbour) {
  const std::string text = "case,event\n1234567890123456789,a\n1234567890123456790,b\n";
  EXPECT_TRUE(refuses_csv(text, "write it as text", {.where = "case=1234567890123456789"}));
  EXPECT_EQ(episodes_in(text, {.where = "case='1234567890123456789'"}), "1234567890123456789: a");
}

TEST(LogSelection, DefinesLabelsByTheCellsOfOneStep) {
  const Definitions labels{{"high", "CRP>100"}, {"low", "!(CRP>100)"}, {"b", "ward_name='B' & !\"high\""}};
  EXPECT_EQ(episodes_in(kCases, {.labels = labels}), "1: in high+test low+test | 2: b+in out | 3: in");
  EXPECT_TRUE(refuses_csv(kCases, "already has a label 'in'", {.labels = {{"in", "true"}}}));
}

TEST(LogSelection, AnEventThatIsDeclaredAbsentCountsOnceItOccurs) {
  const LoadOptions declared{.labels = {{"refund", "false"}}};
  EXPECT_EQ(episodes_in("case,event\n1,pay\n", declared), "1: pay");
  EXPECT_EQ(episodes_in("case,event\n1,pay\n1,refund\n", declared), "1: pay refund");
  EXPECT_TRUE(warns("case,event\n1,refund\n", "declared as absent", declared));
}

TEST(LogSelection, EvaluatesConditionsOnALogThatIsRead) {
  const auto steps_where = [](const Chain& log, const std::string& condition) {
    support::Job job;
    std::string steps;
    formats::evaluate_condition(log.log_data(), condition, job).for_each([&](std::size_t step) {
      steps += std::to_string(step);
    });
    return steps;
  };
  const Chain cases = load_csv(kCases);
  EXPECT_EQ(steps_where(cases, "crp>100"), "1");
  EXPECT_EQ(steps_where(cases, "CRP!=120 & \"test\""), "2");
  EXPECT_EQ(steps_where(cases, "CRP>100 | Age>1"), "");
  EXPECT_TRUE(refuses([&] { steps_where(cases, "ward_name='A'"); }, "through --label"));
  EXPECT_EQ(steps_where(load_csv("episode,reward\n1,0\n1,1\n"), "reward>0"), "1");
}

class LogFiles : public ::testing::Test {
 protected:
  Scratch scratch;
  Context context;
  const std::string loop = "dtmc module m x:bool; [] true -> true; endmodule";
};

TEST_F(LogFiles, DividesOneLogIntoClasses) {
  const auto file = scratch.write("cases.csv", kCases);
  const Sample sample = load_sample(file, {.pos_where = "Age>=70"}, context);
  EXPECT_EQ(described(sample.pos), Texts{"cases.csv [Age>=70] = 1: in test test"});
  EXPECT_EQ(described(sample.neg), Texts{"cases.csv [!(Age>=70)] = 2: in out | 3: in"});
  ASSERT_EQ(context.warnings().size(), 1U);
  EXPECT_NE(context.warnings()[0].find("1 episode has no value for --pos-where"), std::string::npos);
  EXPECT_EQ(sample.neg[0].empty_labels(), Texts{"test"});

  const Paths same{scratch.folder() / "." / "cases.csv"};
  EXPECT_EQ(episodes_of(load_sample({file}, same, {.neg_where = "case=2"}, context).pos[0]),
            "1: in test test | 3: in");
  EXPECT_TRUE(refuses([&] { load_sample(file, {.pos_where = "Age>20", .neg_where = "Age<35"}, context); },
                      "both classes, such as '2'"));
  EXPECT_TRUE(refuses([&] { load_sample({file}, same, {}, context); }, "both classes"));
  EXPECT_TRUE(refuses([&] { load_sample(file, {.pos_where = "true"}, context); },
                      "no episode is left for the negative class"));
  EXPECT_TRUE(refuses([&] { load_sample(file, {}, context); }, "--pos-where"));
}

TEST_F(LogFiles, TellsEpisodesApartWithinEachGroup) {
  const auto file = scratch.write(
      "runs.csv", "seed,algorithm,episode,event\n10,ppo,0,a\n2,ppo,0,b\n,,0,c\n10,ppo,0,d\n3,dqn,0,e\n");
  const Sample sample = load_sample(file, {.load = {.by = "seed"}, .pos_where = "algorithm='ppo'"}, context);
  EXPECT_EQ(described(sample.pos), (Texts{"runs.csv [algorithm='ppo', seed=2] = 0: b c",
                                          "runs.csv [algorithm='ppo', seed=10] = 0: a d"}));
  EXPECT_EQ(described(sample.neg), Texts{"runs.csv [!(algorithm='ppo'), seed=3] = 0: e"});
  EXPECT_TRUE(refuses([&] { load(file, {.by = "seed"}, context); }, "--by makes 3 logs"));
  EXPECT_TRUE(warns("case,event,g\n1,a,x\n2,a,\n", "1 episode has no value for --by 'g'", {.by = "g"}));
  EXPECT_TRUE(
      warns("case,event,g\n1,a,x\n2,a,x\n1,a,y\n", "tell them apart with --by 'g'", {.where = "g='x'"}));
}

TEST_F(LogFiles, WarnsWhereRunsShareTheirIds) {
  const auto warnings = [&](const std::string& text, const std::string& by) {
    Context fresh;
    load_sample({scratch.write("runs.csv", text)}, {scratch.write("other.csv", text)}, {.load = {.by = by}},
                fresh);
    return fresh.warnings();
  };
  std::string runs = "algorithm,seed,episode,event\n";
  for (const char* run : {"ppo,1,", "ppo,2,", "dqn,1,", "dqn,2,"}) {
    for (const char* step : {"0,a\n", "0,b\n", "1,a\n", "1,c\n"}) runs.append(run).append(step);
  }
  for (const char* by : {"", "seed"})
    EXPECT_TRUE(warnings(runs, by).at(0).ends_with("with --by 'algorithm,seed'")) << by;
  EXPECT_NE(warnings(runs, "algorithm").at(0).find("episode '0' comes back in line 6 with another 'seed'"),
            std::string::npos);
  EXPECT_EQ(warnings(runs, "algorithm,seed"), Texts());
  // Cases that run at once, and go on into the next shift.
  EXPECT_EQ(warnings("case,event,shift\n1,a,x\n1,b,x\n2,a,x\n2,b,x\n1,c,x\n1,b,x\n2,c,y\n2,b,y\n1,c,y\n", ""),
            Texts());
}

TEST_F(LogFiles, GroupsBySeveralColumnsWhereRunsShareSeedsAndIds) {
  const std::string text =
      "algorithm,seed,episode,event,time\nppo,1,0,a,1\nppo,1,1,b,2\ndqn,1,0,c,3\ndqn,1,1,d,4\n";
  EXPECT_TRUE(
      warns(text, "tell them apart with --by 'algorithm,seed'", {.where = "algorithm='ppo'", .by = "seed"}));
  EXPECT_EQ(
      described(load_all({scratch.write("r.csv", text)}, {.by = "algorithm,seed"}, context)),
      (Texts{"r.csv [algorithm=dqn, seed=1] = 0: c | 1: d", "r.csv [algorithm=ppo, seed=1] = 0: a | 1: b"}));
}

TEST_F(LogFiles, TakesTheLogsOfAFolderOnlyIfItHasNoModel) {
  scratch.write("pos.csv", "case,event\n1,a\n");
  scratch.write("neg/1.jsonl", "{\"case\":1,\"event\":\"b\"}\n");
  EXPECT_EQ(described(load_sample(scratch.folder(), {}, context).neg), Texts{"1.jsonl = 1: b"});
  scratch.write("pos/m.pm", loop);
  const Sample mixed = load_sample(scratch.folder(), {}, context);
  EXPECT_EQ(described(mixed.pos), Texts{"m.pm = model"});
  EXPECT_EQ(described(mixed.neg), Texts{"1.jsonl = 1: b"});
  scratch.write("other.pm", loop);
  EXPECT_EQ(described(load_all({scratch.folder()}, {}, context)), Texts{"other.pm = model"});
}

TEST_F(LogFiles, RefusesAnOptionThatAppliesToNoInput) {
  const Paths log{scratch.write("a.csv", "case,event\n1,a\n")};
  const Paths model{scratch.write("a.pm", loop)};
  EXPECT_TRUE(refuses([&] { load_all(model, {.where = "x"}, context); }, "--where applies only to a log"));
  EXPECT_TRUE(
      refuses([&] { load_all(model, {.initial = "a"}, context); }, "--initial applies only to a matrix"));
  EXPECT_TRUE(refuses([&] { load_all(log, {.normalize = true}, context); }, "--normalize applies only"));
  EXPECT_TRUE(refuses([&] { load_all(log, {.default_action = DefaultAction::first}, context); },
                      "--default-action applies only"));
  EXPECT_TRUE(refuses(
      [&] {
        load_all(log, {.constants = {{"N", "1"}}}, context);
      },
      "no model has an open constant"));
  EXPECT_TRUE(refuses([&] { load_sample(model, log, {.pos_where = "x"}, context); },
                      "--pos-where applies only to a log"));
  EXPECT_TRUE(refuses([&] { load_log(model[0], {}, context); }, "not a log"));
  EXPECT_EQ(described(load_sample(model, log, {.load = {.where = "case=1"}}, context).neg),
            Texts{"a.csv [case=1] = 1: a"});
}

TEST_F(LogFiles, ReadsColumnsInMemoryAsItReadsAFile) {
  const std::vector<double> ids{7, 7, 8}, times{2, 1, 0}, values{0.5, std::nan(""), 3};
  const std::vector<std::int64_t> events{0, 1, 1}, beyond{0, 1, 2};
  std::vector<TableColumn> columns{
      {"Case ID", ids}, {"time", times}, {"x", values}, {"activity", {}, events, {"b", "a"}}};
  const std::vector<Log> logs = logs_from_table(columns, {.where = "x<1"}, "frame", context);
  EXPECT_EQ(described({logs.begin(), logs.end()}), Texts{"frame = 7: a b"});
  EXPECT_EQ(variables_of(logs[0]), "time: 1 2 | x: - 0.5");
  columns[0].numbers = values;
  EXPECT_TRUE(
      refuses([&] { logs_from_table(columns, {}, "", context); }, "row 1: the cell of 'Case ID' is empty"));
  columns[3].codes = beyond;
  EXPECT_TRUE(
      refuses([&] { logs_from_table(columns, {}, "", context); }, "has the code 2, but only 2 texts"));
}

}  // namespace
}  // namespace probspec::testing
