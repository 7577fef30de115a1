#include "mpi/link.hpp"

#include <cstdlib>
#include <string_view>

#ifdef DERFOLIO_WITH_MPI
#include <mpi.h>

#include <limits>
#endif

namespace derfolio::mpi {
namespace {

bool counts_several(const char* variable) {
  const char* count = std::getenv(variable);
  return count != nullptr && std::string_view(count) != "1";
}

/// Starting MPI takes time and can fail, so a lone process leaves it be.
bool is_one_of_several() {
  return counts_several("OMPI_COMM_WORLD_SIZE") || counts_several("PMI_SIZE") ||
         (std::getenv("PMIX_RANK") != nullptr && counts_several("SLURM_STEP_NUM_TASKS"));
}

[[noreturn]] void refuse_unjoined_tasks() {
  throw InputError(
      "this is one of several tasks that MPI has not joined, so each would do all the work. Start "
      "them with the mpirun of the MPI that derfolio is built with, or with srun --mpi=pmix. For "
      "tasks that are meant to run apart, unset SLURM_STEP_NUM_TASKS.");
}

#ifdef DERFOLIO_WITH_MPI
/// Carries messages between ranks over MPI. On any error MPI ends all ranks, which leaves the last
/// checkpoint.
class MpiLink final : public Link {
 public:
  MpiLink() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks_);
  }
  MpiLink(const MpiLink&) = delete;
  MpiLink& operator=(const MpiLink&) = delete;
  ~MpiLink() override { MPI_Finalize(); }

  [[nodiscard]] std::size_t rank() const override { return static_cast<std::size_t>(rank_); }
  [[nodiscard]] std::size_t ranks() const override { return static_cast<std::size_t>(ranks_); }

  void send(std::size_t to, const std::string& bytes) override {
    if (bytes.size() > std::numeric_limits<int>::max())
      throw RunError(
          "a message between the ranks is above 2 GB. Use fewer scenarios, or fewer threads on "
          "each rank.");
    MPI_Send(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, static_cast<int>(to), tag,
             MPI_COMM_WORLD);
  }

  std::optional<Message> poll() override {
    int found = 0;
    MPI_Status status;
    // A probe may only fetch what has come, and leave it for the next one to see.
    for (int probes = 0; probes < 2 && found == 0; ++probes)
      MPI_Iprobe(MPI_ANY_SOURCE, tag, MPI_COMM_WORLD, &found, &status);
    if (found == 0) return {};
    int count = 0;
    MPI_Get_count(&status, MPI_BYTE, &count);
    Message message{static_cast<std::size_t>(status.MPI_SOURCE),
                    std::string(static_cast<std::size_t>(count), 0)};
    MPI_Recv(message.bytes.data(), count, MPI_BYTE, status.MPI_SOURCE, tag, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
    return message;
  }

 private:
  static constexpr int tag = 0;

  int rank_ = 0;
  int ranks_ = 1;
};
#endif

}  // namespace

std::unique_ptr<Link> join_ranks() {
  if (!is_one_of_several()) {
    const bool has_launcher =
        std::getenv("OMPI_COMM_WORLD_SIZE") != nullptr || std::getenv("PMI_SIZE") != nullptr;
    if (!has_launcher && counts_several("SLURM_STEP_NUM_TASKS")) refuse_unjoined_tasks();
    return nullptr;
  }
#ifdef DERFOLIO_WITH_MPI
  auto link = std::make_unique<MpiLink>();
  if (link->ranks() == 1) refuse_unjoined_tasks();
  return link;
#else
  throw InputError(
      "this derfolio is built without MPI, so every rank would do all the work. Install "
      "libopenmpi-dev and build it again, or run it without mpirun.");
#endif
}

}  // namespace derfolio::mpi
