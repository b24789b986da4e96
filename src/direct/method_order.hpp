// The two orders in which the methods are tried.
#pragma once

namespace bsda {

// xBSEV takes the cheapest method whose result passes the check. xBSDA puts the doubling first.
enum class Method { doubling, fastest };

}  // namespace bsda
