# A worker solves one run at a time. When its pod is stopped, it saves the run and queues it again.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: goulot-worker
spec:
  # The autoscaler sets the number of replicas. A number here would undo that at every apply.
  selector:
    matchLabels:
      app.kubernetes.io/name: goulot
      app.kubernetes.io/component: worker
  template:
    metadata:
      labels:
        app.kubernetes.io/name: goulot
        app.kubernetes.io/component: worker
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false # They would add variables that begin with GOULOT_.
      terminationGracePeriodSeconds: 50 # Goulot takes at most 40 s to stop.
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: worker
          image: goulot
          command: [goulot, worker]
          ports:
            - {name: http, containerPort: 8000}
          envFrom:
            - configMapRef: {name: goulot}
            - secretRef: {name: goulot}
          env:
            # Without these two the pod does not start. It would keep runs to itself, or be open.
            - name: GOULOT_DATABASE_URL
              valueFrom:
                secretKeyRef: {name: goulot, key: GOULOT_DATABASE_URL}
            - name: GOULOT_API_KEYS
              valueFrom:
                secretKeyRef: {name: goulot, key: GOULOT_API_KEYS}
            - {name: GOULOT_WORKER_PORT, value: "8000"}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe: # A restart would not mend the database, so this does not ask /readyz.
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            timeoutSeconds: 5 # Goulot waits 3 s for the database.
          resources:
            requests: {cpu: "2", memory: 1Gi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: tmp, emptyDir: {}}
