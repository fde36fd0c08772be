#include "experiment/yaml_node.hpp"

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <optional>
#include <set>
#include <sstream>

#include "io/encoding.hpp"
#include "plugin/text.hpp"

namespace srank {
namespace {

constexpr int max_yaml_depth = 32;
/// Aliases can make a short text stand for billions of nodes.
constexpr std::size_t max_nodes = 1'000'000;

class Converter {
 public:
  Converter(std::string name, bool with_lines) : name_(std::move(name)), with_lines_(with_lines) {}

  std::string place(const YAML::Mark& mark) const {
    return with_lines_ && !mark.is_null() ? fmt::format("{}:{}:{}", name_, mark.line + 1, mark.column + 1) : name_;
  }

  YamlNode convert(const YAML::Node& node, int depth) {
    YamlNode result = empty_node(place(node.Mark()));
    if (depth > max_yaml_depth)
      refuse_at(result.place, fmt::format("nested deeper than the limit of {}", max_yaml_depth));
    if (++nodes_ > max_nodes)
      refuse_at(result.place, fmt::format("expands to more than the limit of {} values", max_nodes));
    if (node.IsScalar()) {
      result.type = YamlNode::Type::scalar;
      result.text = node.Scalar();
    } else if (node.IsSequence()) {
      result.type = YamlNode::Type::list;
      for (const auto& item : node) result.items.push_back(convert(item, depth + 1));
    } else if (node.IsMap()) {
      result.type = YamlNode::Type::map;
      result.entries = convert_entries(node, depth);
    }
    return result;
  }

 private:
  std::vector<YamlNode::Entry> convert_entries(const YAML::Node& node, int depth) {
    std::vector<YamlNode::Entry> entries;
    std::vector<YamlNode> merged;
    std::set<std::string> keys;
    for (const auto& pair : node) {
      const YamlNode key = convert(pair.first, depth + 1);
      if (!keys.insert(key.scalar("a key")).second) refuse_at(key.place, "duplicate key " + in_quotes(key.text));
      YamlNode value = convert(pair.second, depth + 1);
      if (value.is(YamlNode::Type::null)) value.place = key.place;
      if (key.text == "<<") {
        merged = value.one_or_more("<<");
      } else {
        entries.push_back({key.text, key.place, std::move(value)});
      }
    }
    for (const YamlNode& other : merged) {
      for (const YamlNode::Entry& entry : other.map("<<")) {
        if (keys.insert(entry.key).second) entries.push_back(entry);
      }
    }
    return entries;
  }

  std::string name_;
  bool with_lines_;
  std::size_t nodes_ = 0;
};

// yaml-cpp reads some lines that are indented with tabs wrongly, and blames others on something else.
void refuse_odd_indentation(std::string_view text, const std::string& name) {
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = take_line(text);
    const std::string_view content = trimmed(line);
    if (content.empty() || content[0] == '#') continue;
    const std::size_t column = line.find_first_not_of(' ');
    if (line.data() + column == content.data()) continue;
    refuse_at(fmt::format("{}:{}:{}", name, number, column + 1),
              fmt::format("a {} is used for indentation; YAML needs plain spaces",
                          line[column] == '\t' ? "tab" : "no-break space"));
  }
}

/// Notes where a document starts, and whether it holds anything.
struct DocumentWatcher final : YAML::EventHandler {
  using Mark = const YAML::Mark&;
  using Text = const std::string&;

  void OnDocumentStart(Mark mark) override { start = mark; }
  void OnScalar(Mark, Text, YAML::anchor_t, Text) override { has_content = true; }
  void OnDocumentEnd() override {}
  void OnNull(Mark, YAML::anchor_t) override {}
  void OnAlias(Mark, YAML::anchor_t) override {}
  void OnSequenceStart(Mark, Text, YAML::anchor_t, YAML::EmitterStyle::value) override {}
  void OnSequenceEnd() override {}
  void OnMapStart(Mark, Text, YAML::anchor_t, YAML::EmitterStyle::value) override {}
  void OnMapEnd() override {}

  YAML::Mark start;
  bool has_content = false;
};

/// Where more follows the first document. YAML::LoadAll would tell, but never returns from a stray comma.
std::optional<YAML::Mark> after_first_document(const std::string& text) {
  std::istringstream stream(text);
  YAML::Parser parser(stream);
  DocumentWatcher first;
  DocumentWatcher second;
  const bool has_more = parser.HandleNextDocument(first) && parser.HandleNextDocument(second) &&
                        (second.has_content || parser.HandleNextDocument(first));
  return has_more ? std::optional(second.start) : std::nullopt;
}

[[noreturn]] void refuse_type(const YamlNode& node, const std::string& what, const char* expected) {
  const std::array<std::string, 4> found{"empty", in_quotes(node.text), "a list", "a map"};
  refuse_at(node.place,
            fmt::format("{} must be {}, but it is {}", what, expected, found.at(static_cast<int>(node.type))));
}

}  // namespace

const YamlNode* YamlNode::find(const std::string& key) const {
  const auto found =
      std::find_if(entries.begin(), entries.end(), [&](const Entry& entry) { return entry.key == key; });
  return found == entries.end() ? nullptr : &found->value;
}

const std::string& YamlNode::scalar(const std::string& what) const {
  if (!is(Type::scalar)) refuse_type(*this, what, "a single value");
  return text;
}

const std::vector<YamlNode::Entry>& YamlNode::map(const std::string& what) const {
  if (!is(Type::map)) refuse_type(*this, what, "a map");
  return entries;
}

const std::vector<YamlNode::Entry>& YamlNode::map(const std::string& what,
                                                  const std::vector<std::string>& keys) const {
  for (const Entry& entry : map(what)) {
    if (std::count(keys.begin(), keys.end(), entry.key) > 0) continue;
    refuse_at(entry.place,
              fmt::format("unknown key {} in {}{}", in_quotes(entry.key), what, suggestion(entry.key, keys)));
  }
  return entries;
}

std::vector<YamlNode> YamlNode::one_or_more(const std::string& what) const {
  if (is(Type::null) || (is(Type::list) && items.empty())) refuse_at(place, what + " is empty");
  return is(Type::list) ? items : std::vector{*this};
}

YamlNode parse_yaml(const std::string& text, const std::string& name, bool with_lines) {
  refuse_odd_indentation(text, name);
  Converter converter(name, with_lines);
  try {
    if (const auto mark = after_first_document(text)) {
      refuse_at(converter.place(*mark), "a second document or stray text starts here; a file holds one document");
    }
    return converter.convert(YAML::Load(text), 0);
  } catch (const YAML::Exception& error) {
    refuse_at(converter.place(error.mark), "not valid YAML: " + error.msg);
  }
}

}  // namespace srank
