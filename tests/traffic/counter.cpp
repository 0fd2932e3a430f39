// Preloaded into a run, this counts what each rank sends in its last step, whichever library sends
// it, through MPI's profiling interface. Each rank writes traffic_<rank>.json when it ends.
#include <mpi.h>

#include <fstream>
#include <map>
#include <string>

namespace {

struct Counts {
  long messages = 0;
  long bytes = 0;
  long reductions = 0;
};

Counts this_step;
Counts last_step;
std::map<MPI_Request, long> persistent_sends;

long bytes_of(int count, MPI_Datatype type) {
  int size = 0;
  PMPI_Type_size(type, &size);
  return long{count} * size;
}

void count_message(long bytes) {
  ++this_step.messages;
  this_step.bytes += bytes;
}

void count_start(MPI_Request request) {
  const auto send = persistent_sends.find(request);
  if (send != persistent_sends.end()) count_message(send->second);
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): they differ between MPIs
extern "C" {

int MPI_Send(const void* data, int n, MPI_Datatype type, int to, int tag, MPI_Comm comm) {
  count_message(bytes_of(n, type));
  return PMPI_Send(data, n, type, to, tag, comm);
}

int MPI_Isend(const void* data, int n, MPI_Datatype type, int to, int tag, MPI_Comm comm,
              MPI_Request* request) {
  count_message(bytes_of(n, type));
  return PMPI_Isend(data, n, type, to, tag, comm, request);
}

int MPI_Send_init(const void* data, int n, MPI_Datatype type, int to, int tag, MPI_Comm comm,
                  MPI_Request* request) {
  const int status = PMPI_Send_init(data, n, type, to, tag, comm, request);
  persistent_sends[*request] = bytes_of(n, type);
  return status;
}

int MPI_Request_free(MPI_Request* request) {
  persistent_sends.erase(*request);
  return PMPI_Request_free(request);
}

int MPI_Start(MPI_Request* request) {
  count_start(*request);
  return PMPI_Start(request);
}

int MPI_Startall(int n, MPI_Request* requests) {
  for (int k = 0; k < n; ++k) count_start(requests[k]);
  return PMPI_Startall(n, requests);
}

int MPI_Alltoallv(const void* in, const int* sent, const int* from, MPI_Datatype type, void* out,
                  const int* received, const int* to, MPI_Datatype out_type, MPI_Comm comm) {
  int ranks = 0;
  PMPI_Comm_size(comm, &ranks);
  for (int rank = 0; rank < ranks; ++rank) {
    if (sent[rank] > 0) count_message(bytes_of(sent[rank], type));
  }
  return PMPI_Alltoallv(in, sent, from, type, out, received, to, out_type, comm);
}

/// A step ends in the only reduction that has an operation of Slipline's own.
int MPI_Allreduce(const void* in, void* out, int n, MPI_Datatype type, MPI_Op op, MPI_Comm comm) {
  ++this_step.reductions;
  if (op != MPI_SUM && op != MPI_MAX && op != MPI_MIN && bytes_of(1, type) == 32) {
    last_step = this_step;
    this_step = {};
  }
  return PMPI_Allreduce(in, out, n, type, op, comm);
}

#if MPI_VERSION >= 4  // PETSc prefers these forms, which take larger counts
int MPI_Send_c(const void* data, MPI_Count n, MPI_Datatype type, int to, int tag, MPI_Comm comm) {
  return MPI_Send(data, static_cast<int>(n), type, to, tag, comm);
}

int MPI_Isend_c(const void* data, MPI_Count n, MPI_Datatype type, int to, int tag, MPI_Comm comm,
                MPI_Request* request) {
  return MPI_Isend(data, static_cast<int>(n), type, to, tag, comm, request);
}

int MPI_Send_init_c(const void* data, MPI_Count n, MPI_Datatype type, int to, int tag,
                    MPI_Comm comm, MPI_Request* request) {
  return MPI_Send_init(data, static_cast<int>(n), type, to, tag, comm, request);
}

int MPI_Allreduce_c(const void* in, void* out, MPI_Count n, MPI_Datatype type, MPI_Op op,
                    MPI_Comm comm) {
  return MPI_Allreduce(in, out, static_cast<int>(n), type, op, comm);
}
#endif

int MPI_Finalize() {
  int rank = 0;
  PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
  std::ofstream("traffic_" + std::to_string(rank) + ".json")
      << "{\"messages\": " << last_step.messages << ", \"bytes\": " << last_step.bytes
      << ", \"reductions\": " << last_step.reductions << "}\n";
  return PMPI_Finalize();
}
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
