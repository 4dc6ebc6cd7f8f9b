package io.cubeforest.service.tuning;

import io.cubeforest.schemas.node.v1.RecordedWorkload;
import io.cubeforest.schemas.node.v1.TuneRequest;
import io.cubeforest.schemas.node.v1.TuneResponse;
import io.cubeforest.tuning.Proposal;
import io.cubeforest.tuning.Question;
import io.cubeforest.tuning.TuningBudget;
import io.cubeforest.tuning.Workload;

/** Tuning's requests, workloads and reports as messages. */
public final class TuningCodec {
    private TuningCodec() {}

    /** The message has no way to ask for a hand-written forest to be replaced. */
    public static TuneRequest encode(TuningRequest request) {
        return TuneRequest.newBuilder()
                .setSize(request.budget().size())
                .setUpdateCost(request.budget().updateCost())
                .setApply(request.applies())
                .build();
    }

    public static TuningRequest decode(TuneRequest message) {
        return new TuningRequest(
                new TuningBudget(message.getSize(), message.getUpdateCost()),
                message.getApply() ? TuningRequest.Action.APPLY : TuningRequest.Action.PROPOSE);
    }

    public static RecordedWorkload encode(Workload workload) {
        RecordedWorkload.Builder message = RecordedWorkload.newBuilder();
        workload.questions()
                .forEach(question -> message.addQuestionsBuilder()
                        .addAllGroupBy(question.groupBy())
                        .putAllFilters(question.filters())
                        .setNeedsEvents(question.needsEvents())
                        .setCount(question.count())
                        .setTotalMicros(question.totalMicros()));
        return message.build();
    }

    public static Workload decode(RecordedWorkload message) {
        return new Workload(message.getQuestionsList().stream()
                .map(question -> new Question(
                        question.getGroupByList(),
                        question.getFiltersMap(),
                        question.getNeedsEvents(),
                        question.getCount(),
                        question.getTotalMicros()))
                .toList());
    }

    public static TuneResponse encode(TuningReport report) {
        TuneResponse.Builder message = TuneResponse.newBuilder();
        for (TuningReport.Asked question : report.questions()) {
            TuneResponse.Question.Builder row = message.addQuestionsBuilder()
                    .setShape(question.shape())
                    .setCount(question.count())
                    .setMeanMicros(question.meanMicros());
            TuningReport.Estimate estimate = question.estimate();
            if (estimate != null) {
                row.getEstimateBuilder()
                        .setCurrentMicros(estimate.currentMicros())
                        .setProposedMicros(estimate.proposedMicros())
                        .setPath(estimate.path());
            }
        }
        TuningReport.Advice advice = report.proposal();
        if (advice != null) {
            TuneResponse.Advice.Builder proposal = message.getProposalBuilder()
                    .setCurrent(encode(advice.current()))
                    .setProposed(encode(advice.proposed()))
                    .setEventBytes(advice.eventBytes())
                    .setHandWritten(advice.handWritten())
                    .setApplied(advice.applied());
            advice.nodes()
                    .forEach(node -> proposal.addNodesBuilder()
                            .setPath(node.path())
                            .setChange(node.change().name())
                            .setEntries(node.entries())
                            .setBytes(node.bytes())
                            .setReads(node.reads()));
        }
        return message.build();
    }

    public static TuningReport decode(TuneResponse message) {
        return new TuningReport(
                message.getQuestionsList().stream()
                        .map(question -> new TuningReport.Asked(
                                question.getShape(),
                                question.getCount(),
                                question.getMeanMicros(),
                                question.hasEstimate() ? decode(question.getEstimate()) : null))
                        .toList(),
                message.hasProposal() ? decode(message.getProposal()) : null);
    }

    private static TuningReport.Estimate decode(TuneResponse.Estimate message) {
        return new TuningReport.Estimate(message.getCurrentMicros(), message.getProposedMicros(), message.getPath());
    }

    private static TuningReport.Advice decode(TuneResponse.Advice message) {
        return new TuningReport.Advice(
                decode(message.getCurrent()),
                decode(message.getProposed()),
                message.getNodesList().stream()
                        .map(node -> new Proposal.NodeForecast(
                                node.getPath(),
                                Proposal.Change.valueOf(node.getChange()),
                                node.getEntries(),
                                node.getBytes(),
                                node.getReads()))
                        .toList(),
                message.getEventBytes(),
                message.getHandWritten(),
                message.getApplied());
    }

    private static TuneResponse.Forecast encode(Proposal.Forecast forecast) {
        return TuneResponse.Forecast.newBuilder()
                .setBytes(forecast.bytes())
                .setUpdateCost(forecast.updateCost())
                .setQueryMicros(forecast.queryMicros())
                .build();
    }

    private static Proposal.Forecast decode(TuneResponse.Forecast message) {
        return new Proposal.Forecast(message.getBytes(), message.getUpdateCost(), message.getQueryMicros());
    }
}
