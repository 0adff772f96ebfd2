#pragma once

#include <zip.h>

#include <map>
#include <string>

namespace barkprint {

// An .xlsx file of one sheet, from the XML of its three parts.
inline std::string WorkbookOf(const std::string& sheet, const std::string& strings = "<sst/>",
                              const std::string& styles = "<styleSheet/>") {
  const std::map<std::string, std::string> parts = {
      {"_rels/.rels", R"(<R><Relationship Type="a/officeDocument" Target="xl/workbook.xml"/></R>)"},
      {"xl/_rels/workbook.xml.rels", R"(<R><Relationship Id="1" Target="/xl/a.xml"/>
          <Relationship Id="2" Type="a/sharedStrings" Target="b.xml"/>
          <Relationship Id="3" Type="a/styles" Target="../xl/c.xml"/></R>)"},
      {"xl/workbook.xml", R"(<workbook><sheet name="One" r:id="1"/></workbook>)"},
      {"xl/a.xml", sheet},
      {"xl/b.xml", strings},
      {"xl/c.xml", styles}};
  zip_source_t* buffer = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_source_keep(buffer);
  zip_t* archive = zip_open_from_source(buffer, ZIP_TRUNCATE, nullptr);
  for (const auto& [name, xml] : parts) {
    const zip_int64_t index = zip_file_add(
        archive, name.c_str(), zip_source_buffer(archive, xml.data(), xml.size(), 0), 0);
    zip_set_file_compression(archive, index, ZIP_CM_STORE, 0);
  }
  zip_close(archive);
  zip_stat_t made;
  zip_source_stat(buffer, &made);
  std::string bytes(made.size, '\0');
  zip_source_open(buffer);
  zip_source_read(buffer, bytes.data(), bytes.size());
  zip_source_close(buffer);
  zip_source_free(buffer);
  return bytes;
}

}  // namespace barkprint
