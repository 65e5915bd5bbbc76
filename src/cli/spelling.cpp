#include "cli/spelling.h"

#include <algorithm>

#include "cli/command.h"

namespace cli {
namespace {

bool is_flag(const std::string& name) {
  static const std::vector<Command> commands = all_commands();
  return std::ranges::any_of(commands, [&](const Command& command) {
    return std::ranges::count(command.options, name, &Option::name) > 0;
  });
}

}  // namespace

std::string with_flags(std::string message) {
  for (std::size_t open = message.find('`'); open != std::string::npos;
       open = message.find('`', open + 1)) {
    const std::size_t close = message.find('`', open + 1);
    if (close == std::string::npos) break;
    const std::string quoted = message.substr(open + 1, close - open - 1);
    const std::size_t equals = quoted.find(" = ");
    std::string flag = "--" + quoted.substr(0, equals);
    std::ranges::replace(flag, '_', '-');
    // A file's name may hold backticks too.
    if (!is_flag(flag)) continue;
    message.replace(open, close - open + 1,
                    equals == std::string::npos ? flag : flag + quoted.substr(equals + 2));
  }
  return message;
}

std::string shell_word(const std::string& text) {
  constexpr const char* plain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./,=:";
  if (!text.empty() && text.find_first_not_of(plain) == std::string::npos) return text;
  std::string word = "'";
  for (const char letter : text) word += letter == '\'' ? R"('\'')" : std::string(1, letter);
  return word + "'";
}

}  // namespace cli
