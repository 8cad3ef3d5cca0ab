// Logs in CSV, JSON Lines and XES: their columns, their order, and the ways in which they are saved.
#include <algorithm>
#include <map>
#include <random>

#include "formats/logs.hpp"
#include "io/archive.hpp"

namespace probspec::testing {
namespace {

const std::string kVisitsRead = "NA: view cart pay | 7: pay view | 007: view";
const std::string kVisitsCsv = "case,activity\nNA,view\nNA,cart\nNA,pay\n7,pay\n7,view\n007,view\n";

std::string as_utf16(const std::string& ascii) {
  std::string wide = "\xff\xfe";
  for (const char letter : ascii) wide += {letter, '\0'};
  return wide;
}

// The labels of one episode whose steps a, b, c... have these times.
std::string order_by(const std::vector<std::string>& times) {
  std::string text = "case;event;time\n";
  for (std::size_t at = 0; at < times.size(); ++at)
    text += std::string("1;") + static_cast<char>('a' + at) + ";" + times[at] + "\n";
  return episodes_in(text).substr(3);
}

TEST(LogReading, GivesTheSameLogHoweverItWasSaved) {
  const support::Job job;
  const Files saved{
      {"a.csv", kVisitsCsv},
      {"a.txt", kVisitsCsv},
      {"a.csv.gz", io::compress(kVisitsCsv, io::Compression::gzip, job)},
      {"a.CSV.xz", io::compress(kVisitsCsv, io::Compression::xz, job)},
      {"a.tar.gz", io::make_tar({{"a.csv", kVisitsCsv}}, io::Compression::gzip, job)},
      {"a.csv", "Visits, January\n\nRun,May\n" + kVisitsCsv + ",\n\n"},
      {"a.csv", "# exported by hand\n# " + kVisitsCsv + "# the end"},
      {"a.csv",
       "Visits,,\n,,\n,Case ID, ACTIVITY \n0,NA,view\n1,7,pay\n2,NA,cart\n3,007,view\n4,7,view\n5,NA,pay"},
      {"a.csv",
       "\xef\xbb\xbfsep=;\r\n\"session_id\";\"event\";\r\nNA;view;\r\nNA;\"cart\";\r\nNA; "
       "pay\xc2\xa0;\r\n7;pay;\r\n7;view;\r\n007;view;\r\n"},
      {"a.tsv",
       as_utf16("trace\tstate\tnote\r\nNA\tview\t\"a,"
                "\r\n\"\"b\"\"\"\r\nNA\tcart\t\r\nNA\tpay\t\r\n7\tpay\t\r\n7\tview\t\r\n007\tview\t\r\n")},
      {"a.csv", "run|action\rNA|view\rNA|cart\rNA|pay\rrun|action\r7|pay\r7|view\r007|view\r\x1a"},
      {"a.csv",
       "case,activity,timestamp\nNA,pay,02/05/2025 09:00 AM\n7,view,02/02/2025 01:00 PM\nNA,cart,02/02/2025 "
       "09:00 AM\n"
       "007,view,01/30/2025 09:00 AM\n7,pay,02/02/2025 12:00 PM\nNA,view,01/30/2025 09:00 AM\n"},
      {"a.json",
       "{\"case\":\"NA\",\"event\":\"view\"}\n{\"event\":\"cart\",\"case\":\"NA\"}\n\n{\"case\":\"NA\","
       "\"event\":\"pay\"}\n"
       "{\"case\":7,\"event\":\"pay\"}\n{\"case\":7,\"event\":\"view\"}\n{\"case\":\"007\",\"event\":"
       "\"view\"}"}};
  for (const auto& file : saved) {
    Context context;
    EXPECT_EQ(episodes_of(load_files({file}, {}, context)), kVisitsRead) << file.second;
    EXPECT_EQ(context.warnings(), std::vector<std::string>()) << file.second;
  }
}

TEST(LogReading, TakesNoSeparatorFromWithinAHeading) {
  for (const std::string heading : {"mode (walk|run|jog|sit)", "\"walk;run;jog;sit\""})
    EXPECT_EQ(episodes_in("case,event," + heading + "\n1,a,\n1,b,\n2,a,\n"), "1: a b | 2: a") << heading;
}

TEST(LogReading, TakesNoSeparatorFromWithinQuotes) {
  EXPECT_EQ(episodes_in("case,event\n1,\"a|run|action|b\"\n1,\"a|2|go|b\"\n"), "1: a|run|action|b a|2|go|b");
  EXPECT_EQ(episodes_in("case, event\n1, \"a|run|action|b\"\n1, \"a|2|go|b\"\n"),
            "1: a|run|action|b a|2|go|b");
  EXPECT_EQ(episodes_in("Pipes of 5\" and more\n\ncase;event\n1;\"a\"\n"), "1: a");
}

TEST(LogReading, NamesTheLineAndCauseOfABrokenTable) {
  EXPECT_TRUE(refuses_csv("", "holds no table"));
  EXPECT_TRUE(refuses_csv("case,event\n", "the log has no steps"));
  EXPECT_TRUE(refuses_csv("case,event\n1,\"a\nb\"\n,b\n", "log.csv:4: the cell of 'case' is empty"));
  EXPECT_TRUE(
      refuses_csv("case,event\n1,a\n1,a\n(2 rows)\n", "log.csv:4: the row has 1 of the header's 2 cells"));
  EXPECT_TRUE(refuses_csv("case,event\n1,a\n1,a,b\n1,a\n", "log.csv:3: the row has 3 cells"));
  EXPECT_TRUE(refuses_csv("case,event\n1,a\n1,\"a\n1,b\n", "log.csv:3: a quote is never closed"));
  EXPECT_TRUE(
      refuses_csv("case,event\n1,a\n1,gepr\xfc"
                  "ft\n",
                  "log.csv:3: the label 'gepr\xef\xbf\xbd"
                  "ft' is not in UTF-8"));
  EXPECT_TRUE(refuses_csv("id,activity\n1,run\n1,walk\n", "name one of 'id' and 'activity' with --episode"));
  EXPECT_TRUE(refuses_csv("id,activity\r\r\n1,run\r\r\n1,walk\r\r\n", "name one of 'id' and 'activity'"));
  EXPECT_TRUE(refuses_csv("case,what\n1,a\n", "name one of 'what' with --event"));
}

TEST(LogReading, KeepsIdsApartThatOnlyALegacyEncodingTellsApart) {
  EXPECT_EQ(Log(load_csv("case,event\nM\xfcller,a\nM\xf6ller,a\n#3,b\n")).episodes(), 3U);
}

TEST(LogReading, NamesBothColumnsThatCouldBeMeant) {
  const std::string text = "run,episode,state,action\n1,1,s,go\n1,2,t,go\n";
  EXPECT_TRUE(refuses_csv(text, "'run' and 'episode' could both be the episode"));
  EXPECT_TRUE(refuses_csv(text, "'state' and 'action' could both be the event", {.episode = "run"}));
  EXPECT_TRUE(
      refuses_csv(text, "in --event: there is no column 'stat'", {.episode = "run", .event = {"stat"}}));
  EXPECT_TRUE(refuses_csv("case,event,event\n1,a,b\n", "two columns are called 'event'"));
  EXPECT_EQ(episodes_in(text, {.episode = "RUN", .event = {"state", "action"}}),
            "1: action=go+state=s action=go+state=t");
  EXPECT_EQ(episodes_in("case,case:concept:name,activity,concept:name\n1,c1,a,a\n2,c2,b,b\n"), "1: a | 2: b");
}

TEST(LogReading, TakesBooleanColumnsAsLabelsOnlyWithoutAnEvent) {
  const std::string text = "episode,step,a,b,good,x\n0,0,1,False,1,2.5\n0,1,0,TRUE,1,NA\n1,0,,true,1,3\n";
  const Chain log = load_csv(text, {.where = "good"});
  EXPECT_EQ(episodes_of(log), "0: a b | 1: b");
  EXPECT_EQ(variables_of(log), "step: 0 1 0 | good: 1 1 1 | x: 2.5 - 3");
  EXPECT_EQ(log.log_data().columns.order, "step");
  const Chain with_event = load_csv("case,event,ok,n\n1,a,true,4\n");
  EXPECT_EQ(with_event.labels(), std::vector<std::string>{"a"});
  EXPECT_EQ(Log(with_event).variables(), std::vector<std::string>{"n"});
  EXPECT_TRUE(warns("case,a,b\n1,true,1\n1,false,1\n1,ture,0\n", "'a' is no label, as 'ture' in line 4"));
  EXPECT_TRUE(warns("case,event\n1,a\n1,\n", "steps without an event"));
  EXPECT_TRUE(warns("case,a\n1,1\nTotal,1\n", "if it is a row of sums"));
  EXPECT_TRUE(warns("case,event\n1,pay\n1,Pay\n", "'Pay' and 'pay' count as two labels"));
}

TEST(LogOrder, SortsNumbersAndTimesAndKeepsTies) {
  EXPECT_EQ(order_by({"10", "9", "9", "-1e1"}), "d b c a");
  EXPECT_EQ(order_by({"0,5", "0,25"}), "b a");
  EXPECT_EQ(order_by({"1738227600000000002", "1738227600000000001"}), "b a");
  EXPECT_EQ(order_by({"2025-01-30T09:00:00.000000002", "2025-01-30 09:00:00,000000001", "2025/1/30"}),
            "c b a");
  EXPECT_EQ(order_by({"2025-10-26T02:10+01:00", "2025-10-26T02:50+0200", "2025-10-26T01:00:00Z"}), "b c a");
  EXPECT_EQ(order_by({"2025-01-30 01:00:00 PM", "2025-01-30 02:00:00"}), "b a");
  EXPECT_EQ(order_by({"2025-01-30 01:00:00 PM UTC", "2025-01-30 02:00:00 UTC"}), "b a");
  EXPECT_EQ(order_by({"01.02.2025 08:00", "02.01.2025 09:00"}), "b a");
  EXPECT_EQ(order_by({"01/02/2025", "02/01/2025", "13/01/2025"}), "b c a");
  EXPECT_EQ(order_by({"01/02/2025", "02/01/2025", "01/13/2025"}), "a c b");
  EXPECT_EQ(order_by({"1/2/2025 12:30 PM", "1/2/2025 12:30 AM", "1/3/2025 1:00 AM"}), "b a c");
  EXPECT_EQ(order_by({"Feb 1, 2025", "30-Jan-25", "Fri, 31 January 2025 09:00", "Wed Jan 29 09:00:00 2025"}),
            "d b c a");
}

TEST(LogOrder, RefusesWhatLeavesTheOrderInDoubt) {
  EXPECT_TRUE(refuses([] { order_by({"01/02/2025", "02/01/2025"}); }, "with the day or the month first"));
  EXPECT_TRUE(refuses([] { order_by({"25/01/30", "24/01/31"}); }, "or the year first"));
  EXPECT_TRUE(refuses(
      [] {
        order_by({"2025-01-30", "2025-02-30"});
      },
      "log.csv:3: the column 'time' orders the steps, but '2025-02-30'"));
  EXPECT_TRUE(refuses(
      [] {
        order_by({"1", ""});
      },
      "log.csv:3: the column 'time' orders the steps, but has no value"));
  EXPECT_TRUE(refuses(
      [] {
        order_by({"2025-01-30 09:00Z", "2025-01-30 09:30"});
      },
      "with a time zone and times without"));
  EXPECT_TRUE(refuses([] { order_by({"1,500", "2"}); }, "a decimal mark or a mark for thousands"));
  EXPECT_TRUE(refuses_csv("case,event,step,time\n1,a,1,20\n1,b,2,10\n",
                          "'step' and 'time' order the steps of episode '1' differently"));
}

TEST(LogOrder, LetsColumnsSettleEachOther) {
  EXPECT_EQ(episodes_in("case,event,time,step\n1,b,5,2\n1,a,5,1\n"), "1: a b");
  EXPECT_EQ(episodes_in("case,event,time,step\n1,b,01/02/2025,2\n1,a,02/01/2025,1\n"), "1: a b");
  EXPECT_EQ(episodes_in("case,event,date,time\n1,b,2025-01-31,00:10\n1,a,2025-01-30,23:50\n"), "1: a b");
  EXPECT_EQ(episodes_in("case,event,step,time\n1,a,1,20\n1,b,2,10\n", {.order = "time"}), "1: b a");
  EXPECT_EQ(episodes_in("case,event,date,day,time\n1,a,2025-01-31,31,10:00\n1,b,2025-02-01,1,09:00\n"),
            "1: a b");
  EXPECT_TRUE(warns("case,event,month,day,time\n1,a,1,31,10:00\n1,b,2,1,09:00\n", "each week or month"));
  EXPECT_TRUE(warns("case,event,time\n1,a,23:50\n1,b,00:10\n", "runs over midnight"));
  EXPECT_TRUE(warns("case,event,step\n1,a,0\n1,b,0\n", "tell them apart with --by"));
  EXPECT_TRUE(warns("case,event,day\n1,a,2025-01-31\n1,b,2025-01-30\n", "give --order 'day'"));
}

TEST(LogReading, SettlesTheDecimalMarkByTheWholeFile) {
  EXPECT_EQ(variables_of(load_csv("case;event;x;y\n1;a;1,5;1,234\n1;a;1.000,25;2\n")),
            "x: 1.5 1000.25 | y: 1.234 2");
  EXPECT_EQ(variables_of(load_csv("case,event,x,y\n1,a,1.5,\"1,234\"\n1,a,1.234,2\n")),
            "x: 1.5 1.234 | y: 1234 2");
  EXPECT_EQ(variables_of(load_csv("case;event;x\n1;a;1.234\n")), "x: 1.234");
  EXPECT_TRUE(refuses_csv("case;event;x\n1;a;1,234\n", "mark for thousands", {.where = "x>2"}));
  EXPECT_TRUE(refuses_csv("case;event;x;y\n1;a;1.234;0,5\n", "mark for thousands", {.where = "x>2"}));
}

// Large enough for many blocks, and for columns that are condensed on the way.
TEST(LogReading, AgreesWithSortingRowsByHand) {
  std::mt19937 random(7);
  std::string text = "case,event,time,x,note\r\n";
  std::vector<unsigned> first_seen;
  std::map<unsigned, std::multimap<unsigned, std::pair<char, double>>> episodes;
  for (unsigned row = 0; row < 20'000; ++row) {
    const auto id = static_cast<unsigned>(random() % 700);
    // The day is 12 or less until late in the file, so both readings are carried that far.
    const auto day = static_cast<unsigned>(1 + random() % (row < 15'000 ? 12 : 28));
    const auto month = static_cast<unsigned>(1 + random() % 12);
    const auto minute = static_cast<unsigned>(random() % 60);
    const auto event = static_cast<char>('a' + random() % 5);
    if (!episodes.contains(id)) first_seen.push_back(id);
    episodes[id].emplace((month * 100 + day) * 100 + minute, std::pair(event, row + 0.5));
    text += std::to_string(id) + ',' + event + ',' + std::to_string(day) + '/' + std::to_string(month) +
            "/2025 9:" + std::to_string(minute) + ',' + std::to_string(row) + ".5,\"one\r\n" +
            std::to_string(row) + "\"\r\n";
  }
  std::string expected;
  std::vector<double> values;
  for (const unsigned id : first_seen) {
    expected += (expected.empty() ? "" : " | ") + std::to_string(id) + ":";
    for (const auto& [time, step] : episodes[id]) {
      expected += {' ', step.first};
      values.push_back(step.second);
    }
  }
  // Without quotes, rows are split many at a time.
  std::string plain;
  for (std::size_t at = 0, quote = 0; (quote = text.find('"', at)) != std::string::npos;
       at = text.find('"', quote + 1) + 1)
    plain += text.substr(at, quote - at);
  for (const std::string& bytes :
       {text, plain, as_utf16(text), io::compress(text, io::Compression::gzip, support::Job())}) {
    const Chain log = load_csv(bytes);
    EXPECT_TRUE(episodes_of(log) == expected);
    ASSERT_EQ(log.log_data().variables.size(), 1U);
    EXPECT_TRUE(log.log_data().variables[0].values == values);
  }
  EXPECT_TRUE(refuses_csv(text + "1,a,1/1/2025,many,\n", "'many' in line 40002", {.where = "x>1"}));
}

TEST(JsonLines, FlattensObjectsAndTakesListsOfEvents) {
  const Chain log = load_files(
      {{"a.jsonl", R"({"run": 123456789012345678901, "t": 1.5, "event": ["a", "b"], "obs": [NaN, 2]}
{"run": 123456789012345678901, "t": 1, "event": [], "user": {"age": 30}}
{"run": 123456789012345678902, "t": 1, "event": "NaN", "obs": [-Infinity, null]})"}});
  EXPECT_EQ(episodes_of(log), "123456789012345678901: - a+b | 123456789012345678902: NaN");
  EXPECT_EQ(variables_of(log), "t: 1 1.5 1 | obs[0]: - - -inf | obs[1]: - 2 - | user.age: 30 - -");
}

TEST(JsonLines, NamesTheLineOfAFault) {
  const std::string first = "{\"case\":1,\"event\":\"a\"}\n";
  EXPECT_TRUE(refuses_files({{"a.jsonl", first + "{\"case\":1,"}},
                            "a.jsonl:2: '{\"case\":1,' is no whole JSON object"));
  EXPECT_TRUE(
      refuses_files({{"a.jsonl", first + "{\"event\":\"a\"}"}}, "a.jsonl:2: the cell of 'case' is empty"));
  EXPECT_TRUE(refuses_files({{"a.jsonl", first + "{\"case\":1,\"case\":2}"}},
                            "a.jsonl:2: the key 'case' occurs twice"));
  EXPECT_TRUE(refuses_files({{"a.jsonl", "{\"a\":" + std::string(5000, '[') + std::string(5000, ']') + "}"}},
                            "nests deeper"));
  EXPECT_TRUE(refuses_files({{"a.json", "[{\"case\":1}]"}}, "jq -c"));
}

const std::string kTwoTraces = R"(<log xmlns="http://www.xes-standard.org/">
<global scope="event"><string key="concept:name" value="unused"/></global>
<trace><string key="concept:name" value="c"/>
 <event><string key="concept:name" value="b &amp; c"><int key="nested" value="1"/></string><date key="time:timestamp" value="2025-02-01T00:00:00Z"/></event>
 <event><string key="concept:name" value="a"/><string key="Activity" value="z"/><date key="time:timestamp" value="2025-01-01T00:00:00Z"/><float key="cost" value="2.5"/></event>
 <string key="age" value="70"/></trace>
<trace><string key="concept:name" value="c"/><int key="cost" value="9"/>
 <event><date key="time:timestamp" value="2025-01-01T00:00:00Z"/><string key="concept:name" value="a"/></event></trace>
</log>)";

TEST(Xes, TakesTracesAsEpisodesInTheOrderOfTheFile) {
  const Chain log = load_files({{"a.xes", kTwoTraces}});
  EXPECT_EQ(episodes_of(log), "c: b & c a | c: a");
  EXPECT_EQ(variables_of(log), "cost: - 2.5 - | age: 70 70 - | case:cost: - - 9");
  EXPECT_EQ(
      episodes_of(load_files({{"a.xml", as_utf16("<?xml version='1.0' encoding='UTF-8'?>" + kTwoTraces)}},
                             {.order = "time:timestamp", .where = "`case:age`>=70"})),
      "c: a b & c");
  const std::string event = "<trace><event><string key='concept:name' value='\x80'/></event></trace>";
  EXPECT_EQ(episodes_of(load_files(
                {{"a.xes", "<?xml version='1.0' encoding='windows-1252'?><log>" + event + "</log>"}})),
            "0: €");
  EXPECT_TRUE(warns("<log><trace/>" + kTwoTraces.substr(kTwoTraces.find('\n')), "1 trace without events", {},
                    "a.xes"));
}

TEST(Xes, KeepsTheManyTextsOfAColumnThatItRenames) {
  std::string text = "<log>";
  for (int trace = 0; trace < 5000; ++trace) {
    text +=
        "<trace><string key='id' value='t'/><event><string key='concept:name' value='a'/>"
        "<string key='case:id' value='e" +
        std::to_string(trace) + "'/></event></trace>";
  }
  EXPECT_EQ(Log(load_files({{"a.xes", text + "</log>"}}, {.episode = "event:case:id"})).episodes(), 5000U);
}

TEST(Xes, RefusesEntitiesAndBrokenFiles) {
  const Scratch scratch;
  const std::string other = scratch.write("other.txt", "text").string();
  for (const std::string& doctype : {"[<!ENTITY a SYSTEM '" + other + "'>]", "SYSTEM '" + other + "'",
                                     std::string("[<!ENTITY a 'x'><!ENTITY b '&a;&a;'>]")})
    EXPECT_TRUE(refuses_files({{"a.xes", "<!DOCTYPE log " + doctype + ">" + kTwoTraces}},
                              "a.xes:1: the XML has a DOCTYPE"));
  EXPECT_TRUE(refuses_files({{"a.xes", kTwoTraces.substr(0, kTwoTraces.size() - 7)}}, "truncated"));
  EXPECT_TRUE(
      refuses_files({{"a.xes", "<log>\n<trace></log>"}}, "a.xes:2: the XML is faulty: mismatched tag"));
  EXPECT_TRUE(refuses_files({{"a.xes", "<pnml/>"}}, "no XES log"));
  std::string deep = "<log>";
  for (int level = 0; level < 100; ++level) deep += "<list>";
  EXPECT_TRUE(refuses_files({{"a.xes", deep}}, "nests deeper"));
}

}  // namespace
}  // namespace probspec::testing
