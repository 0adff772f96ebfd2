#include "barkprint/v1/stubs.h"
#include "client/cli/terminal.h"
#include "client/cli/time_bounds.h"
#include "client/commands/command_list.h"
#include "client/commands/shared_arguments.h"
#include "client/remote/account_calls.h"
#include "client/results/account_rows.h"

namespace barkprint::inline commands {
namespace {

struct AccessOptions {
  TokenWish token;  // Its name is also the account's.
  AuditWish audit;
  std::string time_zone;

  TimeZone zone() const { return ZonesGiven(time_zone).usual(); }
};

// Here --account says whose the thing is. The caller is still the operator.
Connection AsOperator(CommonOptions common) {
  common.server.account.clear();
  return common.Connect();
}

void PrintAccounts(const Output& output, const std::vector<v1::Account>& accounts,
                   const TimeZone& zone) {
  Printer printer(output, AccountRow({}, zone),
                  {{"ACCOUNT", "name"}, {"TRACKS", "tracks"}, {"ADDED", "create_time"}});
  for (const v1::Account& account : accounts) printer.Print(AccountRow(account, zone));
}

bool RunAccountsAdd(const CommonOptions& common, const AccessOptions& options) {
  PrintAccounts(common.output,
                {CallWithName(AsOperator(common), v1::kCreateAccount, options.token.name)},
                options.zone());
  return true;
}

bool RunAccountsList(const CommonOptions& common, const AccessOptions& options) {
  const std::vector<v1::Account> accounts = ListAccounts(AsOperator(common));
  PrintAccounts(common.output, accounts, options.zone());
  if (accounts.empty() && common.output.is_table())
    PrintMessage("no accounts; add one with \"barkprint accounts add NAME\"");
  return true;
}

bool RunAccountsRemove(const CommonOptions& common, const AccessOptions& options) {
  const Connection connection = AsOperator(common);
  std::vector<v1::Account> removed = ListAccounts(connection);
  std::erase_if(removed,
                [&](const v1::Account& account) { return account.name() != options.token.name; });
  CallWithName(connection, v1::kDeleteAccount, options.token.name);
  PrintAccounts(common.output, removed, options.zone());
  return true;
}

void PrintTokens(const Output& output, const std::vector<v1::Token>& tokens, const TimeZone& zone,
                 bool with_secret = false) {
  TableLayout table = {
      {"NAME", "name"}, {"ROLE", "role"}, {"ACCOUNT", "account"}, {"EXPIRES", "expires"}};
  if (with_secret) table.push_back({"TOKEN", "token"});
  Printer printer(output, TokenRow({}, zone, with_secret), table);
  for (const v1::Token& token : tokens) printer.Print(TokenRow(token, zone, with_secret));
}

bool RunTokensCreate(const CommonOptions& common, const AccessOptions& options) {
  TokenWish wish = options.token;
  wish.account = common.server.account;
  const auto request = AsUsage([&] { return RequestOf(wish, options.zone()); });
  PrintTokens(common.output, {AsOperator(common).Call(v1::kCreateToken, request)}, options.zone(),
              /*with_secret=*/true);
  if (common.output.is_table()) PrintMessage("the token is shown only this once");
  return true;
}

bool RunTokensList(const CommonOptions& common, const AccessOptions& options) {
  std::vector<v1::Token> tokens = ListTokens(AsOperator(common));
  const std::string& account = common.server.account;
  std::erase_if(tokens, [&](const v1::Token& token) {
    return !account.empty() && token.account() != account;
  });
  PrintTokens(common.output, tokens, options.zone());
  if (tokens.empty() && common.output.is_table())
    PrintMessage("no named tokens; those of the token file are not listed");
  return true;
}

bool RunTokensRevoke(const CommonOptions& common, const AccessOptions& options) {
  const Connection connection = AsOperator(common);
  std::vector<v1::Token> revoked = ListTokens(connection);
  std::erase_if(revoked,
                [&](const v1::Token& token) { return token.name() != options.token.name; });
  CallWithName(connection, v1::kRevokeToken, options.token.name);
  PrintTokens(common.output, revoked, options.zone());
  return true;
}

bool RunAudit(const CommonOptions& common, const AccessOptions& options) {
  const Zones zones = ZonesGiven(options.time_zone);
  const auto request = AsUsage([&] { return RequestOf(options.audit, zones.usual()); });
  const Connection connection = common.Connect();
  std::optional<Printer> printer;  // A refusal is to come before a sheet's header.
  connection.ForEachPage(v1::kListAudit, request, [&](const v1::ListAuditResponse& page) {
    if (!printer) {
      printer.emplace(common.output, AuditRow({}, zones),
                      TableLayout{{"TIME", "time"},
                                  {"WHO", "who"},
                                  {"ACTION", "action"},
                                  {"SUBJECT", "subject"},
                                  {"WHAT", "summary"}});
    }
    for (const v1::AuditEntry& entry : page.entries()) printer->Print(AuditRow(entry, zones));
  });
  return true;
}

Arguments OnlyZone(AccessOptions& options) { return {TimeZoneArgument(options.time_zone)}; }

Arguments NameAndZone(AccessOptions& options) {
  return Arguments{RequiredArgument("NAME", options.token.name, "Its name", "")} +
         OnlyZone(options);
}

}  // namespace

CommandSpec AccountsCommand() {
  CommandSpec accounts{"accounts", "Add, list and remove the customers that own tracks",
                       "accounts add north"};
  accounts.subcommands = {
      DefineCommand({"add", "Add an account", "accounts add north"}, RunAccountsAdd, NameAndZone),
      DefineCommand({"list", "List the accounts", "accounts list"}, RunAccountsList, OnlyZone),
      DefineCommand(
          {"remove", "Delete an account with its tokens, its tracks and their plays, for good",
           "accounts remove north"},
          RunAccountsRemove, NameAndZone)};
  return accounts;
}

CommandSpec TokensCommand() {
  CommandSpec tokens{"tokens", "Create, list and revoke named tokens", "tokens list"};
  tokens.subcommands = {
      DefineCommand(
          {"create", "Create a token, for the account of --account or else for the operator",
           "tokens create anna --role read --account north --expires 2027-12"},
          RunTokensCreate,
          [](AccessOptions& options) {
            return NameAndZone(options) +
                   Arguments{{.names = "--role",
                              .target = &options.token.role,
                              .help = "What it may do",
                              .choices = {"read", "monitor", "admin"},
                              .required = true},
                             {"--expires", &options.token.expires,
                              "At this time, or at the end of this day or month", "TIME"}};
          }),
      DefineCommand({"list", "List the named tokens", "tokens list"}, RunTokensList, OnlyZone),
      DefineCommand({"revoke", "End a token, and the calls that it has open", "tokens revoke anna"},
                    RunTokensRevoke, NameAndZone)};
  return tokens;
}

CommandSpec AuditCommand() {
  return DefineCommand(
      {"audit", "Print who changed the catalog, the stations, the tokens and logged plays",
       "audit --from 2026-03 --who anna"},
      RunAudit, [](AccessOptions& options) {
        return Arguments{
                   {"--from", &options.audit.from, "From this time, day or month on", "TIME"},
                   {"--to", &options.audit.to,
                    "Up to this time, or to the end of this day or month", "TIME"},
                   {"--who", &options.audit.who, "Only what the token with this name did", "NAME"},
                   {"--subject", &options.audit.subject,
                    "Only this track with its plays, or this play, station, token or account",
                    "ID"}} +
               OnlyZone(options);
      });
}

}  // namespace barkprint::inline commands
