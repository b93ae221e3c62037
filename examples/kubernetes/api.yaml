# The API answers quick solves itself, and leaves runs to the workers.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: goulot-api
spec:
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/name: goulot
      app.kubernetes.io/component: api
  template:
    metadata:
      labels:
        app.kubernetes.io/name: goulot
        app.kubernetes.io/component: api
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
        - name: api
          image: goulot
          command: [goulot, serve]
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
            - {name: GOULOT_WORKER, value: "false"}
          lifecycle:
            preStop: # The Service needs a moment to stop sending requests here.
              exec: {command: [sleep, "5"]}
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
            limits: {memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: tmp, emptyDir: {}}
---
apiVersion: v1
kind: Service
metadata:
  name: goulot
spec:
  selector:
    app.kubernetes.io/name: goulot
    app.kubernetes.io/component: api
  ports:
    - {name: http, port: 80, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: goulot-api
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: goulot
      app.kubernetes.io/component: api
