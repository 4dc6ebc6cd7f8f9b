package io.cubeforest.cluster.node;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.schemas.node.v1.Holdings;
import io.grpc.Status;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Tells the routers that follow this node what it holds. Nothing is queued for a slow one: it gets the next state. */
final class RouterSubscriptions {
    private static final int SUBSCRIBERS_MAX = 1024;

    /** The digests of the cubes that each has been sent. */
    private final Map<ServerCallStreamObserver<Holdings>, Set<String>> calls = new ConcurrentHashMap<>();

    private final String group;

    RouterSubscriptions(String group) {
        this.group = group;
    }

    void add(ServerCallStreamObserver<Holdings> call) {
        if (calls.size() >= SUBSCRIBERS_MAX) {
            call.onError(Status.RESOURCE_EXHAUSTED
                    .withDescription(SUBSCRIBERS_MAX + " routers follow this node, which is its limit")
                    .asRuntimeException());
            return;
        }
        call.setOnCancelHandler(() -> calls.remove(call));
        calls.put(call, new HashSet<>());
    }

    synchronized void publish(ReplicaReaders replicas) {
        Holdings.Builder holdings = Holdings.newBuilder().setGroup(group).setBatchesReads(true);
        Map<String, String> cubeFiles = new HashMap<>();
        for (String name : replicas.names()) {
            try (ReplicaReaders.Lease lease = replicas.take(name)) {
                holdings.addCopies(lease.fullState());
                cubeFiles.put(lease.state().getCubeDigest(), lease.cubeFile());
                replicas.takePreviousOf(lease.state()).ifPresent(previous -> {
                    try (previous) {
                        holdings.putPrevious(name, previous.fullState());
                        cubeFiles.put(previous.state().getCubeDigest(), previous.cubeFile());
                    }
                });
            } catch (CubeforestException expected) {
                // A replica that cannot be read is not offered.
            }
        }
        calls.forEach((call, sent) -> {
            if (call.isReady()) {
                holdings.clearCubeFiles();
                cubeFiles.forEach((digest, file) -> {
                    if (sent.add(digest)) {
                        holdings.putCubeFiles(digest, file);
                    }
                });
                call.onNext(holdings.build());
            }
        });
    }

    synchronized void completeAll() {
        calls.keySet().forEach(StreamObserver::onCompleted);
        calls.clear();
    }
}
