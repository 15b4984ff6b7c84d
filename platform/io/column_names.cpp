#include "platform/io/column_names.h"

#include <algorithm>
#include <boost/algorithm/string/predicate.hpp>
#include <vector>

#include "platform/io/text.h"

namespace nocvp {

std::string bare_column_name(std::string_view name) {
  std::string bare = lower_case(name);
  bare.erase(std::remove_if(bare.begin(), bare.end(),
                            [](char letter) {
                              return std::string_view(" _-()").find(letter) !=
                                     std::string_view::npos;
                            }),
             bare.end());
  return bare;
}

bool is_note_column(std::string_view name) {
  static const std::vector<std::string> kCounters =
      words_of("# id no no. nr index row line number packetid linkid flowid");
  static const std::vector<std::string> kEndings =
      words_of("name comment note remark description label title text info");
  const std::string bare = bare_column_name(name);
  // pandas writes its index with no name, and as "Unnamed: 0" once it has read that back.
  return bare.empty() || boost::starts_with(bare, "unnamed") ||
         std::count(kCounters.begin(), kCounters.end(), bare) != 0 ||
         std::any_of(kEndings.begin(), kEndings.end(), [&](const std::string& ending) {
           return boost::ends_with(bare, ending) || boost::ends_with(bare, ending + "s");
         });
}

}  // namespace nocvp
