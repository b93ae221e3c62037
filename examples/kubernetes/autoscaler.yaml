# One worker for each run that is queued or running. The files in prometheus/ supply the metric.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: goulot-worker
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: goulot-worker}
  minReplicas: 1 # Workers also send the callbacks.
  maxReplicas: 4 # With the API's two pods, that is up to 90 of PostgreSQL's default 100 connections.
  metrics:
    # The count is for the whole store, so it is an external metric and not one of each pod.
    - type: External
      external:
        metric: {name: goulot_unfinished_runs}
        target: {type: AverageValue, averageValue: "1"}
  behavior:
    scaleDown:
      # Kubernetes may stop a busy worker in place of an idle one, so it should do so rarely.
      stabilizationWindowSeconds: 600
