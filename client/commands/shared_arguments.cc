#include "client/commands/shared_arguments.h"

#include "client/cli/terminal.h"

namespace barkprint::inline commands {

Argument PathsArgument(std::vector<std::string>& paths, bool required) {
  return {.names = "PATH",
          .target = &paths,
          .help = "Audio files, .bpf files, folders, or - for standard input",
          .required = required};
}

Argument DetailArgument(Details& details, const std::string& name, const std::string& help) {
  return {"--" + name, [&details, name](const std::string& value) { details[name] = value; }, help};
}

Argument TypeArgument(Details& details, const std::string& help) {
  Argument type = DetailArgument(details, "type", help);
  type.choices = {"music", "advert", "jingle", "other"};
  return type;
}

Argument EncodingArgument(std::string& encoding) {
  return {"--encoding", &encoding, "The code page of text that is not Unicode, as in CP1251",
          "NAME"};
}

Argument TimeZoneArgument(std::string& name) {
  return {"--time-zone,--timezone,--tz", &name,
          "For times typed and printed, as in Europe/Berlin (default: each station's own, or else "
          "this machine's)",
          "ZONE"};
}

Arguments DetailArguments(Details& details) {
  Arguments arguments;
  for (const std::string name : {"title", "artist", "album", "composer", "label", "isrc"}) {
    arguments.push_back(
        DetailArgument(details, name, "Set the " + (name == "isrc" ? "ISRC" : name)));
  }
  arguments.push_back(FieldArgument(details));
  return arguments;
}

Argument FieldArgument(Details& fields) {
  const auto set_field = [&fields](const std::string& field) {
    const size_t equals = field.find('=');
    if (equals == 0 || equals == std::string::npos) throw WrongUsage("--field: needs NAME=VALUE");
    fields[field.substr(0, equals)] = field.substr(equals + 1);
  };
  return {.names = "--field",
          .target = set_field,
          .help = "Set a field of your own; an empty value removes it",
          .type_name = "NAME=VALUE",
          .repeats = true};
}

Argument IdArgument(std::vector<std::string>& ids, bool several, const std::string& help) {
  Argument id{.names = "ID",
              .target = [&ids](const std::string& value) { ids = {value}; },
              .help = help,
              .required = true};
  if (several) id.target = &ids;
  return id;
}

Argument WideArgument(SearchFlags& flags) {
  return {"--wide", &flags.wide, "Try rates of 0.7 to 1.4, and shifts of pitch"};
}

Arguments SearchArguments(SearchFlags& flags) {
  return {
      {.names = "--effort",
       .target = &flags.effort,
       .help = "thorough also scans every recording, which finds more in loud noise; "
               "auto, the default, does so for up to 400 hours",
       .choices = {"fast", "thorough", "auto"}},
      {"--strict", &flags.strict, "Take a risk of a false answer of 1 in 10^12, not 1 in 10^7"}};
}

Arguments StreamArguments(StreamOptions& options) {
  return {{.names = "--programme,--program",
           .target = &options.programme,
           .help = "Which programme of a transport stream, by its service id",
           .range = {{1, UINT16_MAX}}},
          {"--language", &options.language, "Which audio, as in de or eng", "CODE"},
          {"--user-agent", &options.user_agent, "For a stream's requests (default: Barkprint)"},
          {.names = "--header",
           .target = [&options](const std::string& header) { options.headers.push_back(header); },
           .help = "Send this header with a stream's requests",
           .type_name = "NAME:VALUE",
           .repeats = true},
          {.names = "--header-origin",
           .target = [&options](const std::string& url) { options.header_origins.push_back(url); },
           .help = "Another origin that gets the headers, as in https://cdn.example",
           .type_name = "URL",
           .repeats = true},
          {"--title-encoding", &options.title_encoding,
           "The code page of stream titles that are not UTF-8, as in CP1251", "NAME"},
          {"--wide", &options.wide,
           "Also find what plays at 0.7 to 1.4 times its speed, or at another pitch; costs several "
           "times the CPU"},
          {"--program-date-time", &options.program_date_time,
           "Take an HLS stream's times from its playlist, and not from their arrival"}};
}

Arguments SpanArguments(LogSpan& span) {
  return {{"--station", &span.station, "Only this station", "NAME"},
          {"--from", &span.from, "From this time, day or month on, as in 2026-03-01", "TIME"},
          {"--to", &span.to, "Up to this time, or to the end of this day or month", "TIME"},
          TimeZoneArgument(span.time_zone)};
}

bool ForEachId(const std::vector<std::string>& ids,
               const std::function<void(const std::string&)>& work) {
  bool handled = true;
  for (const std::string& id : ids) {
    try {
      work(id);
    } catch (const Error& error) {
      if (error.code() != ErrorCode::kNotFound && error.code() != ErrorCode::kInvalidInput) throw;
      PrintMessage(error.what());
      handled = false;
    }
  }
  return handled;
}

Argument RequiredArgument(const std::string& names, std::string& value, const std::string& help,
                          const std::string& type_name) {
  return {.names = names, .target = &value, .help = help, .type_name = type_name, .required = true};
}

Argument ResultFileArgument(std::string& path) {
  return {"-o,--output", &path, "Write to this file, such as a .csv or an .xlsx", "FILE"};
}

}  // namespace barkprint::inline commands
