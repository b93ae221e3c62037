# Add this rule to the configuration of prometheus-adapter, which serves it to the autoscaler.
# In the values of its Helm chart, the same list goes under rules.external.
externalRules:
  - seriesQuery: goulot_runs{namespace!=""}
    resources:
      overrides:
        namespace: {resource: namespace}
    name: {as: goulot_unfinished_runs}
    # Every pod reports the whole store, so a sum over pods would grow with each new worker. Running
    # runs count too, or the autoscaler would stop busy workers as soon as the queue is empty.
    metricsQuery: >-
      max by (namespace) (
        sum without (status) (goulot_runs{status=~"queued|running",<<.LabelMatchers>>})
      )
