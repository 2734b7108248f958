# A fleet of 3,000 devices on three pods. Pod N serves vtc-(N*1000+1) and up, at vts-sim-N.vts-sim, from port 20000.
# Load the image vts-sim into the cluster's nodes, or push it to your registry and name that in `image` below.
#   kubectl create secret generic vts-sim --from-literal=password=...
#   kubectl apply -f docker/kubernetes.yaml
apiVersion: v1
kind: Service
metadata:
  name: vts-sim
spec:
  # Headless, so that each pod has a name of its own, with all its ports.
  clusterIP: None
  selector:
    app: vts-sim
  ports:
    - name: https
      port: 8888
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: vts-sim
spec:
  serviceName: vts-sim
  replicas: 3
  podManagementPolicy: Parallel
  selector:
    matchLabels:
      app: vts-sim
  template:
    metadata:
      labels:
        app: vts-sim
    spec:
      # The service would otherwise set VTS_SIM_PORT to a URL.
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 1000
        fsGroupChangePolicy: OnRootMismatch
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app: vts-sim
      containers:
        - name: vts-sim
          image: vts-sim
          imagePullPolicy: IfNotPresent
          command:
            - sh
            - -c
            - exec /opt/vts-sim/entrypoint.sh --first-device `expr ${HOSTNAME##*-} \* $VTS_SIM_DEVICES + 1`
          env:
            - name: VTS_SIM_DEVICES
              value: '1000'
            - name: VTS_SIM_PORT
              value: '20000'
            - name: VTS_SIM_PASSWORD
              valueFrom:
                secretKeyRef:
                  name: vts-sim
                  key: password
          ports:
            - name: https
              containerPort: 8888
          startupProbe:
            httpGet: &health
              scheme: HTTPS
              port: https
              path: /healthz
            failureThreshold: 30
          readinessProbe:
            httpGet: *health
            timeoutSeconds: 5
          resources:
            requests:
              cpu: 500m
              memory: 512Mi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: state
              mountPath: /state
  volumeClaimTemplates:
    - metadata:
        name: state
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests:
            storage: 2Gi
