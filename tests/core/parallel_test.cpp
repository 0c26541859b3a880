#include "tolsmith/core/parallel.hpp"

#include <boost/test/unit_test.hpp>
#include <set>
#include <stdexcept>
#include <thread>

namespace tolsmith {

BOOST_AUTO_TEST_SUITE(parallel)

BOOST_AUTO_TEST_CASE(each_piece_is_done_once_and_the_first_failure_is_thrown) {
  std::vector<int> done(500);
  const auto work = [&](std::size_t i) {
    ++done[i];
    if (i % 100 == 37) throw std::runtime_error(std::to_string(i));
  };
  BOOST_CHECK_EXCEPTION(in_parallel(done.size(), work), std::runtime_error,
                        [](const std::runtime_error& error) { return std::string(error.what()) == "37"; });
  BOOST_TEST(done == std::vector<int>(500, 1));
}

BOOST_AUTO_TEST_CASE(a_limit_of_one_keeps_the_work_on_the_caller_s_thread) {
  std::vector<std::thread::id> threads(20);
  limit_threads(1);
  in_parallel(threads.size(), [&](std::size_t i) {
    threads[i] = std::this_thread::get_id();
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  });
  limit_threads(0);
  BOOST_TEST((std::set(threads.begin(), threads.end()) == std::set{std::this_thread::get_id()}));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace tolsmith
