// XES (IEEE 1849) is XML: a <log> of <trace>s of <event>s, each with attributes such as
// <string key="concept:name" value="pay"/>. A document that declares an entity is refused, so nothing outside
// the file is ever read, and nothing in it expands.
#include <absl/container/flat_hash_map.h>
#include <expat.h>
#include <fmt/core.h>

#include <algorithm>
#include <exception>
#include <memory>
#include <new>
#include <set>
#include <string>
#include <utility>

#include "formats/logs/column_names.hpp"
#include "formats/logs/readers.hpp"
#include "io/lines.hpp"

namespace probspec::formats {

namespace {

// Windows-1252, which expat lacks, is Latin-1 but for these.
int XMLCALL describe_code_page(void* /*data*/, const XML_Char* name, XML_Encoding* encoding) {
  constexpr std::u16string_view kFrom128 = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
  static_assert(kFrom128.size() == 32);
  const std::string lower = io::lower_case(name);
  if (lower != "windows-1252" && lower != "cp1252") return XML_STATUS_ERROR;
  for (int byte = 0; byte < 256; ++byte) encoding->map[byte] = byte / 32 == 4 ? kFrom128[byte - 128] : byte;
  return XML_STATUS_OK;
}

class XesReader {
 public:
  XesReader(LogTable& table, const support::Job& job) : table_(table), job_(job) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetUnknownEncodingHandler(parser_.get(), describe_code_page, nullptr);
    XML_SetElementHandler(
        parser_.get(),
        [](void* self, const XML_Char* name, const XML_Char** attributes) {
          guarded(self, [&](XesReader& reader) { reader.open_element(name, attributes); });
        },
        [](void* self, const XML_Char* /*name*/) {
          guarded(self, [](XesReader& reader) { reader.close_element(); });
        });
    XML_SetStartDoctypeDeclHandler(parser_.get(), [](void* self, const XML_Char*, const XML_Char* system,
                                                     const XML_Char*, int has_subset) {
      if (system == nullptr && has_subset == 0) return;
      guarded(self, [](XesReader& reader) {
        reader.fail(
            "the XML has a DOCTYPE with entities or an outside part, which is not read; XES needs none, so "
            "remove it");
      });
    });
  }

  void read(io::ByteStream& bytes) {
    std::string_view block = bytes.next();
    // An editor that saves to or from UTF-16 leaves the declaration as it was, so the bytes decide.
    const bool is_wide = io::wide_encoding(block).has_value();
    const bool claims_wide =
        io::lower_case(block.substr(0, std::min<std::size_t>(block.find("?>"), 60))).find("utf-16") !=
        std::string::npos;
    if (is_wide || claims_wide) XML_SetEncoding(parser_.get(), is_wide ? "UTF-16" : "UTF-8");
    // Expat allows nothing before the XML declaration.
    if (const std::size_t start = block.find_first_not_of(" \t\r\n");
        start != std::string_view::npos && block.substr(start).starts_with("<?")) {
      skipped_lines_ = static_cast<std::size_t>(std::ranges::count(block.substr(0, start), '\n'));
      block.remove_prefix(start);
    }
    for (; !block.empty(); block = bytes.next()) {
      constexpr std::size_t kPiece = std::size_t{1} << 18;
      for (std::size_t at = 0; at < block.size(); at += kPiece) parse(block.substr(at, kPiece));
    }
    parse({});
    table_.trace_start.push_back(table_.rows());
    if (empty_traces_ > 0)
      table_.warn(fmt::format("{} without events left out",
                              empty_traces_ == 1 ? "1 trace" : fmt::format("{} traces", empty_traces_)));
    if (has_loose_events_) table_.warn("events outside any trace left out");
    shorten_names();
    table_.finish();
  }

 private:
  using Columns = absl::flat_hash_map<std::string, LogColumn*>;
  static constexpr std::size_t kTraceDepth = 2;
  static constexpr std::string_view kEventPrefix = "event:";

  // No exception may cross expat's C frames, so one is kept and thrown afterwards.
  template <class Work>
  static void guarded(void* self, Work work) {
    XesReader& reader = *static_cast<XesReader*>(self);
    if (reader.failure_) return;
    try {
      work(reader);
    } catch (...) {
      reader.failure_ = std::current_exception();
      XML_StopParser(reader.parser_.get(), XML_FALSE);
    }
  }

  // The empty piece is the last.
  void parse(std::string_view piece) {
    job_.poll();
    const XML_Status status =
        XML_Parse(parser_.get(), piece.data(), static_cast<int>(piece.size()), piece.empty() ? 1 : 0);
    if (failure_) std::rethrow_exception(failure_);
    bytes_since_tag_ += piece.size();
    if (bytes_since_tag_ > io::kMaxLineBytes)
      fail(fmt::format("a tag or text is longer than {} MiB, the limit", io::kMaxLineBytes >> 20));
    if (status == XML_STATUS_OK) return;
    const XML_Error error = XML_GetErrorCode(parser_.get());
    if (error == XML_ERROR_NO_MEMORY) throw std::bad_alloc();
    if (piece.empty()) fail("the XML ends before </log>; the file is truncated");
    const bool may_be_encoding = error == XML_ERROR_INVALID_TOKEN || error == XML_ERROR_INCORRECT_ENCODING ||
                                 error == XML_ERROR_UNKNOWN_ENCODING;
    fail(fmt::format(
        "the XML is faulty: {}{}", XML_ErrorString(error),
        may_be_encoding ? "; its encoding may be the cause, so save it as UTF-8 and declare that" : ""));
  }

  std::size_t line() const { return skipped_lines_ + XML_GetCurrentLineNumber(parser_.get()); }
  [[noreturn]] void fail(const std::string& cause) const { throw InputError(cause, table_.path, line()); }

  void open_element(std::string_view name, const XML_Char** attributes) {
    name.remove_prefix(name.find(':') + 1);
    bytes_since_tag_ = 0;
    if (++depth_ > kMaxLogNesting)
      fail(fmt::format("the XML nests deeper than {} levels, the limit", kMaxLogNesting));
    if (depth_ == 1 && name != "log")
      fail(fmt::format("this XML is no XES log: it opens with {}, not 'log'", io::shown(name)));
    if (depth_ == kTraceDepth) {
      in_trace_ = name == "trace";
      has_loose_events_ = has_loose_events_ || name == "event";
      first_row_ = table_.rows();
    } else if (in_trace_ && depth_ == kTraceDepth + 1 && name == "event") {
      event_line_ = line();
    } else if (in_trace_ && depth_ == kTraceDepth + (event_line_ > 0 ? 2 : 1)) {
      add_attribute(attributes);
    }
  }

  void add_attribute(const XML_Char** attributes) {
    const XML_Char* key = nullptr;
    const XML_Char* value = nullptr;
    for (; *attributes != nullptr; attributes += 2) {
      if (attributes[0] == std::string_view("key")) key = attributes[1];
      if (attributes[0] == std::string_view("value")) value = attributes[1];
    }
    if (key == nullptr || value == nullptr) return;  // A list or a container.
    const bool of_event = event_line_ > 0;
    Columns& columns = of_event ? event_columns_ : trace_columns_;
    key_ = io::trimmed_cell(key);
    LogColumn*& column = columns[key_];
    if (column == nullptr) {
      column = of_event ? &table_.add_column(key_, line(), std::string(kEventPrefix) + key_)
                        : &table_.add_column(std::string(kCasePrefix) + key_, line(), key_);
    }
    if (of_event ? column->rows() > table_.rows()
                 : !trace_cells_.emplace(column, io::trimmed_cell(value)).second)
      fail(fmt::format("the attribute {} occurs twice", io::shown(key_)));
    if (!of_event) return;
    column->pad(table_.rows());
    column->add(io::trimmed_cell(value));
  }

  void close_element() {
    if (depth_ == kTraceDepth + 1 && event_line_ > 0) table_.end_rows(1, std::exchange(event_line_, 0));
    if (depth_-- != kTraceDepth || !std::exchange(in_trace_, false)) return;
    for (const auto& [column, text] : trace_cells_) {
      job_.poll();
      column->pad(first_row_);
      while (column->rows() < table_.rows()) column->add(text);
    }
    trace_cells_.clear();
    job_.grow(table_.trace_start);
    if (table_.rows() > first_row_) table_.trace_start.push_back(first_row_);
    if (table_.rows() == first_row_) ++empty_traces_;
  }

  // An attribute of traces keeps its prefix only where that tells it from one of events.
  void shorten_names() {
    std::set<std::string> taken{"concept:name"};
    for (const auto& [key, column] : event_columns_) taken.insert(column_key(key));
    for (const auto& [key, column] : trace_columns_) {
      if (const auto twin = event_columns_.find(column->name); twin != event_columns_.end())
        twin->second->name.insert(0, kEventPrefix);
      if (!taken.contains(column_key(key))) column->name = key;
    }
  }

  LogTable& table_;
  const support::Job& job_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_{XML_ParserCreate(nullptr), XML_ParserFree};
  std::exception_ptr failure_;
  Columns event_columns_;
  Columns trace_columns_;
  absl::flat_hash_map<LogColumn*, std::string> trace_cells_;
  std::string key_;
  std::size_t depth_ = 0;
  bool in_trace_ = false;
  std::size_t event_line_ = 0;  // 0 outside an event.
  Row first_row_ = 0;           // Of the trace.
  std::size_t bytes_since_tag_ = 0;
  std::size_t skipped_lines_ = 0;
  std::size_t empty_traces_ = 0;
  bool has_loose_events_ = false;
};

}  // namespace

void read_xes(io::ByteStream& bytes, LogTable& table, const support::Job& job) {
  XesReader(table, job).read(bytes);
}

}  // namespace probspec::formats
