# The settings that the API and the workers share. Any other GOULOT_ setting may be added here.
# Passwords and keys are in the Secret goulot, which docs/operations.md shows how to make.
apiVersion: v1
kind: ConfigMap
metadata:
  name: goulot
data:
  GOULOT_LOG_LEVEL: info
  # Keep this above the time for which your load balancer holds an idle connection.
  GOULOT_KEEP_ALIVE_SECONDS: "620"
  # The pods have no CPU limit, which would throttle a search, so this says how many cores to use.
  GOULOT_CORES: "2"
