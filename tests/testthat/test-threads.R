# The binding throws on one thread while a second is busy. It throws another error if the
# exception arrives before the second thread's job has ended.
for (place in c("task", "helper", "owner", "offering")) {
  test_that(paste("an exception on a thread becomes an R error:", place), {
    expect_error(cpp_throw_on_thread(place, TRUE, identity), class = "std::bad_alloc")
    expect_error(
      cpp_throw_on_thread(place, FALSE, identity), "A planned failure",
      class = "std::runtime_error"
    )
  })
}
