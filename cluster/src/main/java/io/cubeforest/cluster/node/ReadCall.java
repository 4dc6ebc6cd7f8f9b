package io.cubeforest.cluster.node;

import io.cubeforest.schemas.node.v1.ReadRequest;
import io.cubeforest.schemas.node.v1.ReadResponse;
import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import java.util.ArrayList;
import java.util.List;

/** A router's call, which reads one snapshot of some replicas for a statement, and may then open others for the next. */
final class ReadCall implements StreamObserver<ReadRequest> {
    private final ReplicaReaders replicas;
    private final ShardRead.Pools pools;
    private final FlowControlledStream<ReadResponse> out;
    private final List<ShardRead> reads = new ArrayList<>();

    ReadCall(ReplicaReaders replicas, ShardRead.Pools pools, StreamObserver<ReadResponse> responses) {
        this.replicas = replicas;
        this.pools = pools;
        this.out = new FlowControlledStream<>(responses);
    }

    @Override
    public void onNext(ReadRequest request) {
        boolean batched = request.getOpenCopiesCount() + request.getAskedCopiesCount() > 0;
        boolean asks = request.hasRollUp() || request.hasExplain();
        List<String> names = request.hasOpen() ? List.of(request.getOpen().getName()) : request.getOpenCopiesList();
        List<Integer> asked = !asks ? List.of() : batched ? request.getAskedCopiesList() : List.of(0);
        int copies = names.isEmpty() ? reads.size() : names.size();
        if (copies > NodeService.COPIES_PER_READ_MAX
                || (names.isEmpty() && asked.isEmpty())
                || !ascend(asked, copies)) {
            out.end(Status.INVALID_ARGUMENT.withDescription(
                    "a read opens up to %d copies, and then asks of them".formatted(NodeService.COPIES_PER_READ_MAX)));
            return;
        }
        ResponseBatch batch = new ResponseBatch(out, batched, names.size() + asked.size());
        if (!names.isEmpty()) {
            closeReads();
            for (String name : names) {
                ShardRead read = new ShardRead(pools);
                read.open(replicas, name, batch.replyOf(reads.size()));
                reads.add(read);
            }
        }
        BoundsCombiner combiner =
                request.getRollUp().hasRanking() ? new BoundsCombiner(request.getRollUp(), asked.size()) : null;
        for (int copy : asked) {
            ShardRead read = reads.get(copy);
            read.answer(
                    request, combiner == null ? batch.replyOf(copy) : combiner.intercept(read, batch.replyOf(copy)));
        }
    }

    @Override
    public void onError(Throwable cause) {
        onCompleted();
    }

    @Override
    public void onCompleted() {
        out.end(Status.OK);
        closeReads();
    }

    private void closeReads() {
        reads.forEach(ShardRead::close);
        reads.clear();
    }

    private static boolean ascend(List<Integer> positions, int end) {
        int next = 0;
        for (int position : positions) {
            if (position < next || position >= end) {
                return false;
            }
            next = position + 1;
        }
        return true;
    }
}
