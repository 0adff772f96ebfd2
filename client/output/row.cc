#include "client/output/row.h"

#include <algorithm>

namespace barkprint::inline output {

CellName NotInSheets(CellName name) {
  name.in_sheets = false;
  return name;
}

CellName OnClash(const char* prefix, CellName name) {
  name.clash_prefix = prefix;
  return name;
}

Row::Row(std::initializer_list<Cell> cells) {
  entries_.reserve(2 * cells.size());
  for (const Cell& cell : cells) entries_.push_back({cell});
}

Row& Row::Add(CellName name, Value value) {
  entries_.push_back({{std::move(name), std::move(value)}});
  return *this;
}

Row& Row::Append(Row more) {
  std::ranges::move(more.entries_, std::back_inserter(entries_));
  return *this;
}

Row& Row::Set(std::string_view key, Value value) {
  const auto key_of = [](const Entry& entry) -> std::string_view { return entry.cell.name.key; };
  entries_.at(std::ranges::find(entries_, key, key_of) - entries_.begin()).cell.value =
      std::move(value);
  return *this;
}

Row& Row::Nest(std::string key, Row part, bool known) {
  entries_.push_back({{InJson(std::move(key))}, Shape::kObject, {}, known});
  entries_.back().parts.push_back(std::move(part));
  return *this;
}

Row& Row::NestEach(std::string key, std::vector<Row> parts, Row blank) {
  const bool has_parts = !parts.empty();
  if (!has_parts) parts.push_back(std::move(blank));
  entries_.push_back({{InJson(std::move(key))}, Shape::kArray, std::move(parts), has_parts});
  return *this;
}

Json Row::ToJson() const {
  Json object = Json::object();
  for (const auto& [cell, shape, parts, has_parts] : entries_) {
    if (cell.name.key.empty()) continue;
    Json& json = object[cell.name.key] =
        shape == Shape::kArray ? Json::array() : cell.value.ToJson();
    if (has_parts && shape == Shape::kObject) json = parts.front().ToJson();
    for (size_t i = 0; has_parts && shape == Shape::kArray && i < parts.size(); ++i)
      json.push_back(parts[i].ToJson());
  }
  return object;
}

size_t Row::lines() const {
  size_t lines = 1;
  for (const Entry& entry : entries_) lines = std::max(lines, entry.parts.size());
  return lines;
}

void Row::ForEachCell(size_t line,
                      const std::function<void(const CellName&, const Value&, bool)>& visit,
                      bool known) const {
  for (const auto& [cell, shape, parts, has_parts] : entries_) {
    if (!cell.name.column.empty()) visit(cell.name, cell.value, known && cell.value.known());
    if (!parts.empty())
      parts[std::min(line, parts.size() - 1)].ForEachCell(0, visit, known && has_parts);
  }
}

}  // namespace barkprint::inline output
