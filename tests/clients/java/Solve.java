import java.io.File;
import java.util.List;
import org.openapitools.client.ApiClient;
import org.openapitools.client.api.FilesApi;
import org.openapitools.client.api.RunsApi;
import org.openapitools.client.api.SchedulingApi;
import org.openapitools.client.model.*;

public class Solve {
    public static void main(String[] arguments) throws Exception {
        ApiClient client = new ApiClient();
        client.updateBaseUri(arguments[0]);

        Problem matrix = new Problem().processingTimes(List.of(List.of(5.0, 9.0), List.of(2.0, 8.0)));
        SolveRequest request = new SolveRequest().problem(matrix).method(MethodName.OPTIMIZE);
        System.out.println(new SchedulingApi(client).solve(request).getMakespan());

        Problem plant = new Problem()
            .processingTimes(List.of(List.of(9.0, 1.0), List.of(9.0, 1.0)))
            .addMachinesItem(new Machine().id("CNC").count(2).buffer(0))
            .addMachinesItem(new Machine().id("Oven").onBreak(OnBreak.AVOID));
        Schedule plan = new SchedulingApi(client).solve(
            new SolveRequest().problem(plant).goals(List.of(Goal.MAKESPAN, Goal.CHANGEOVER_TIME)).includeOperations(true)
        );
        System.out.println(
            plan.getGoals().get(0).getValue() + " " + plan.getLimiting().getMachine() + " "
            + plan.getQueues().get(1).getUnit() + " " + plan.getOperations().size()
        );

        Imported read = new FilesApi(client).importFile(
            FilesApi.APIImportFileRequest.newBuilder()._file(new File(arguments[1])).strict(true).build()
        );
        System.out.println(read.getDoubts().size() + " " + read.getColumns().get(0).getRole());
        Problem imported = read.getProblem();
        RunsApi runs = new RunsApi(client);
        Run run = runs.startRun(
            RunsApi.APIStartRunRequest.newBuilder().runRequest(new RunRequest().problem(imported)).build()
        );
        while (run.getFinishedAt() == null) {
            Thread.sleep(50);
            run = runs.getRun(RunsApi.APIGetRunRequest.newBuilder().id(run.getId()).build());
        }
        System.out.println(run.getStatus() + " " + run.getSchedule().getMakespan());
    }
}
