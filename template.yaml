AWSTemplateFormatVersion: "2010-09-09"
Transform: AWS::Serverless-2016-10-31
Description: prodsynth turns merchants' offers into new catalog products.

Parameters:
  RetrainSchedule:
    Type: String
    Default: rate(1 day)
    Description: When to retrain, as an EventBridge schedule expression.
  FetchPages:
    Type: String
    Default: "true"
    AllowedValues: ["true", "false"]
    Description: Whether to fetch offers' landing pages.
  RequestsPerSecond:
    Type: Number
    Default: 2
    MinValue: 0.01
    Description: The most requests a second to any one host.
  AllowPrivateHosts:
    Type: String
    Default: "false"
    AllowedValues: ["true", "false"]
    Description: Whether links may lead to private, loopback or link-local addresses.
  UserAgent:
    Type: String
    Default: prodsynth/0.1
    AllowedPattern: "[A-Za-z][ -~]*"
    Description: Sent with every request. Add an address where merchants can reach you.
  FreshDays:
    Type: Number
    Default: 7
    MinValue: 0
    Description: How long a stored page is used before it is revalidated.
  MinConfidence:
    Type: Number
    Default: 0.65
    MinValue: 0
    MaxValue: 1
    Description: Fused values below this confidence are only suggested.
  MinReadiness:
    Type: Number
    Default: 0.75
    MinValue: 0
    MaxValue: 1
    Description: A product is ready only if it is at least this likely to be the right goods, new and unmixed.
  MaxConcurrency:
    Type: Number
    Default: 50
    MinValue: 1
    MaxValue: 1000
    Description: The most Lambdas at once for each queue. 1 fits an account that allows 10 in all.
  FetchWorkers:
    Type: Number
    Default: 1
    MinValue: 1
    MaxValue: 100
    Description: How many Lambdas share the hosts. Each fetches from 32 at once.
  TrainingMemory:
    Type: Number
    Default: 3008
    MinValue: 1024
    MaxValue: 10240
    Description: MB for each retraining step that holds the whole catalog. A new account may allow no more than 3008.
  LogRetentionDays:
    Type: Number
    Default: 30
    AllowedValues: [1, 7, 14, 30, 90, 180, 365]
  MaxQueueAgeSeconds:
    Type: Number
    Default: 21600
    Description: A message older than this raises an alarm.
  AlarmTopic:
    Type: String
    Default: ""
    Description: The ARN of an SNS topic for the alarms; optional.

Conditions:
  # An event source takes no cap under 2, so a queue gets one worker by having one message group.
  HasOneLane: !Equals [!Ref MaxConcurrency, "1"]
  HasAlarmTopic: !Not [!Equals [!Ref AlarmTopic, ""]]

Globals:
  Function:
    Runtime: python3.13
    Handler: app.handler
    Layers: [!Ref ProdsynthLayer]
    LoggingConfig: {LogGroup: !Ref Logs}
    Environment:
      Variables:
        POWERTOOLS_SERVICE_NAME: !Ref AWS::StackName
        POWERTOOLS_METRICS_NAMESPACE: prodsynth
        WORK_BUCKET: !Ref WorkBucket
        LANES_TABLE: !Ref LanesTable
        MAX_CONCURRENCY: !Ref MaxConcurrency

Resources:
  ProdsynthLayer:
    Type: AWS::Serverless::LayerVersion
    Properties:
      ContentUri: shared/
      CompatibleRuntimes: [python3.13]
    Metadata:
      BuildMethod: python3.13

  # ---- Storage. Each table but that of the lanes has one writer.

  InputBucket:  # what users upload: feeds/, catalog/, matches/, settings/
    Type: AWS::S3::Bucket
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    DependsOn: FeedsQueuePolicy
    Properties:
      BucketEncryption: {ServerSideEncryptionConfiguration: [{ServerSideEncryptionByDefault: {SSEAlgorithm: AES256}}]}
      PublicAccessBlockConfiguration:
        {BlockPublicAcls: true, BlockPublicPolicy: true, IgnorePublicAcls: true, RestrictPublicBuckets: true}
      VersioningConfiguration: {Status: Enabled}
      LifecycleConfiguration:
        Rules:
          - Status: Enabled
            NoncurrentVersionExpiration: {NoncurrentDays: 35}
            AbortIncompleteMultipartUpload: {DaysAfterInitiation: 7}
      NotificationConfiguration:
        QueueConfigurations:
          - Event: s3:ObjectCreated:*
            Queue: !GetAtt FeedsQueue.Arn
            Filter: {S3Key: {Rules: [{Name: prefix, Value: feeds/}]}}

  WorkBucket:  # what the stack keeps: models/, training/, manifests/, overflow/, journal/, frontier/
    Type: AWS::S3::Bucket
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      BucketEncryption: {ServerSideEncryptionConfiguration: [{ServerSideEncryptionByDefault: {SSEAlgorithm: AES256}}]}
      PublicAccessBlockConfiguration:
        {BlockPublicAcls: true, BlockPublicPolicy: true, IgnorePublicAcls: true, RestrictPublicBuckets: true}
      # Large rows live here, so they must reach back as far as the tables' point-in-time recovery.
      VersioningConfiguration: {Status: Enabled}
      LifecycleConfiguration:
        Rules:
          - {Status: Enabled, NoncurrentVersionExpiration: {NoncurrentDays: 35}, ExpiredObjectDeleteMarker: true}
          - {Status: Enabled, Prefix: training/, ExpirationInDays: 7, NoncurrentVersionExpiration: {NoncurrentDays: 1}}
          - {Status: Enabled, Prefix: frontier/, NoncurrentVersionExpiration: {NoncurrentDays: 1}}

  InputBucketPolicy:
    Type: AWS::S3::BucketPolicy
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      Bucket: !Ref InputBucket
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Deny
            Principal: "*"
            Action: s3:*
            Resource: [!GetAtt InputBucket.Arn, !Sub "${InputBucket.Arn}/*"]
            Condition: {Bool: {aws:SecureTransport: "false"}}

  WorkBucketPolicy:
    Type: AWS::S3::BucketPolicy
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      Bucket: !Ref WorkBucket
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Deny
            Principal: "*"
            Action: s3:*
            Resource: [!GetAtt WorkBucket.Arn, !Sub "${WorkBucket.Arn}/*"]
            Condition: {Bool: {aws:SecureTransport: "false"}}

  FeedsTable:  # the current version of each feed
    Type: AWS::DynamoDB::Table
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      BillingMode: PAY_PER_REQUEST
      PointInTimeRecoverySpecification: {PointInTimeRecoveryEnabled: true}
      AttributeDefinitions: [{AttributeName: id, AttributeType: S}]
      KeySchema: [{AttributeName: id, KeyType: HASH}]

  OffersTable:  # offers as sent, with their pages' raw pairs
    Type: AWS::DynamoDB::Table
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      BillingMode: PAY_PER_REQUEST
      PointInTimeRecoverySpecification: {PointInTimeRecoveryEnabled: true}
      AttributeDefinitions: [{AttributeName: id, AttributeType: S}]
      KeySchema: [{AttributeName: id, KeyType: HASH}]

  HostsTable:  # when each merchant's host may next be asked
    Type: AWS::DynamoDB::Table
    Properties:
      BillingMode: PAY_PER_REQUEST
      AttributeDefinitions: [{AttributeName: id, AttributeType: S}]
      KeySchema: [{AttributeName: id, KeyType: HASH}]
      TimeToLiveSpecification: {AttributeName: expires, Enabled: true}

  LanesTable:  # which worker holds each lane
    Type: AWS::DynamoDB::Table
    Properties:
      BillingMode: PAY_PER_REQUEST
      AttributeDefinitions: [{AttributeName: id, AttributeType: S}]
      KeySchema: [{AttributeName: id, KeyType: HASH}]
      TimeToLiveSpecification: {AttributeName: expires, Enabled: true}

  ReconciledTable:  # offers in the catalog's terms
    Type: AWS::DynamoDB::Table
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      BillingMode: PAY_PER_REQUEST
      PointInTimeRecoverySpecification: {PointInTimeRecoveryEnabled: true}
      AttributeDefinitions: [{AttributeName: id, AttributeType: S}]
      KeySchema: [{AttributeName: id, KeyType: HASH}]

  ClustersTable:  # key rows and clusters
    Type: AWS::DynamoDB::Table
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      BillingMode: PAY_PER_REQUEST
      PointInTimeRecoverySpecification: {PointInTimeRecoveryEnabled: true}
      AttributeDefinitions: [{AttributeName: id, AttributeType: S}]
      KeySchema: [{AttributeName: id, KeyType: HASH}]

  TitlesTable:  # the ready products that have each title
    Type: AWS::DynamoDB::Table
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      BillingMode: PAY_PER_REQUEST
      PointInTimeRecoverySpecification: {PointInTimeRecoveryEnabled: true}
      AttributeDefinitions: [{AttributeName: id, AttributeType: S}]
      KeySchema: [{AttributeName: id, KeyType: HASH}]

  ProductsTable:  # see docs/querying.md
    Type: AWS::DynamoDB::Table
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      BillingMode: PAY_PER_REQUEST
      PointInTimeRecoverySpecification: {PointInTimeRecoveryEnabled: true}
      AttributeDefinitions:
        - {AttributeName: id, AttributeType: S}
        - {AttributeName: category, AttributeType: S}
        - {AttributeName: change_shard, AttributeType: S}
        - {AttributeName: updated_at, AttributeType: S}
      KeySchema: [{AttributeName: id, KeyType: HASH}]
      GlobalSecondaryIndexes:
        - IndexName: by_category
          KeySchema: [{AttributeName: category, KeyType: HASH}, {AttributeName: id, KeyType: RANGE}]
          Projection: {ProjectionType: KEYS_ONLY}
        - IndexName: by_change
          KeySchema: [{AttributeName: change_shard, KeyType: HASH}, {AttributeName: updated_at, KeyType: RANGE}]
          Projection: {ProjectionType: KEYS_ONLY}

  # ---- Queues. A row's messages share a FIFO group, its lane, which a worker leases before it writes.
  # Visibility timeouts are six times the functions' timeouts.

  FeedsQueue:
    Type: AWS::SQS::Queue
    Properties:
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1036800
      VisibilityTimeout: 5400
      RedrivePolicy: {deadLetterTargetArn: !GetAtt FeedsDeadLetters.Arn, maxReceiveCount: 5}
  FeedsDeadLetters:
    Type: AWS::SQS::Queue
    Properties:
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1209600

  FeedsQueuePolicy:
    Type: AWS::SQS::QueuePolicy
    Properties:
      Queues: [!Ref FeedsQueue]
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          # Naming the bucket here would be a circular dependency.
          - Effect: Allow
            Principal: {Service: s3.amazonaws.com}
            Action: sqs:SendMessage
            Resource: !GetAtt FeedsQueue.Arn
            Condition: {StringEquals: {aws:SourceAccount: !Ref AWS::AccountId}}

  OffersQueue:
    Type: AWS::SQS::Queue
    Properties:
      FifoQueue: true
      DeduplicationScope: messageGroup
      FifoThroughputLimit: perMessageGroupId
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1036800
      VisibilityTimeout: 1800
      RedrivePolicy: {deadLetterTargetArn: !GetAtt OffersDeadLetters.Arn, maxReceiveCount: 5}
  OffersDeadLetters:
    Type: AWS::SQS::Queue
    Properties:
      FifoQueue: true
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1209600

  RevisitQueue:  # wakes the workers that fetch pages
    Type: AWS::SQS::Queue
    Properties:
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1036800
      VisibilityTimeout: 5400
      RedrivePolicy: {deadLetterTargetArn: !GetAtt RevisitDeadLetters.Arn, maxReceiveCount: 5}
  RevisitDeadLetters:
    Type: AWS::SQS::Queue
    Properties:
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1209600

  ReconcileQueue:
    Type: AWS::SQS::Queue
    Properties:
      FifoQueue: true
      DeduplicationScope: messageGroup
      FifoThroughputLimit: perMessageGroupId
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1036800
      VisibilityTimeout: 1800
      RedrivePolicy: {deadLetterTargetArn: !GetAtt ReconcileDeadLetters.Arn, maxReceiveCount: 5}
  ReconcileDeadLetters:
    Type: AWS::SQS::Queue
    Properties:
      FifoQueue: true
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1209600

  ClusterQueue:
    Type: AWS::SQS::Queue
    Properties:
      FifoQueue: true
      DeduplicationScope: messageGroup
      FifoThroughputLimit: perMessageGroupId
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1036800
      VisibilityTimeout: 1800
      RedrivePolicy: {deadLetterTargetArn: !GetAtt ClusterDeadLetters.Arn, maxReceiveCount: 5}
  ClusterDeadLetters:
    Type: AWS::SQS::Queue
    Properties:
      FifoQueue: true
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1209600

  FuseQueue:
    Type: AWS::SQS::Queue
    Properties:
      FifoQueue: true
      DeduplicationScope: messageGroup
      FifoThroughputLimit: perMessageGroupId
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1036800
      VisibilityTimeout: 1800
      DelaySeconds: 20  # so that a product is written once for a burst of its offers
      RedrivePolicy: {deadLetterTargetArn: !GetAtt FuseDeadLetters.Arn, maxReceiveCount: 5}
  FuseDeadLetters:
    Type: AWS::SQS::Queue
    Properties:
      FifoQueue: true
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1209600

  # ---- The offer path

  IngestFeedFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/ingest_feed/
      MemorySize: 3008
      Timeout: 900
      EphemeralStorage: {Size: 10240}
      Environment:
        Variables:
          INPUT_BUCKET: !Ref InputBucket
          FEEDS_TABLE: !Ref FeedsTable
          OFFERS_QUEUE: !Ref OffersQueue
      Policies:
        - Statement:
            - {Effect: Allow, Action: [s3:GetObject], Resource: !Sub "${InputBucket.Arn}/feeds/*"}
            - {Effect: Allow, Action: [s3:GetObject], Resource: !Sub "${InputBucket.Arn}/settings/settings.toml"}
            - {Effect: Allow, Action: [s3:ListBucket], Resource: !GetAtt InputBucket.Arn}
            - {Effect: Allow, Action: [s3:GetObject, s3:PutObject, s3:DeleteObject], Resource: !Sub "${WorkBucket.Arn}/manifests/*"}
            - {Effect: Allow, Action: [dynamodb:GetItem, dynamodb:PutItem], Resource: !GetAtt FeedsTable.Arn}
            - {Effect: Allow, Action: [sqs:SendMessage], Resource: !GetAtt OffersQueue.Arn}
      Events:
        Queue:
          Type: SQS
          Properties:
            Queue: !GetAtt FeedsQueue.Arn
            ScalingConfig: {MaximumConcurrency: !If [HasOneLane, 2, !Ref MaxConcurrency]}
            BatchSize: 1
            FunctionResponseTypes: [ReportBatchItemFailures]

  StoreOffersFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/store_offers/
      MemorySize: 1024
      Timeout: 300
      RecursiveLoop: Allow  # fetched pages come back to it
      Environment:
        Variables:
          FEEDS_TABLE: !Ref FeedsTable
          OFFERS_TABLE: !Ref OffersTable
          RECONCILE_QUEUE: !Ref ReconcileQueue
          REVISIT_QUEUE: !Ref RevisitQueue
          FETCH_PAGES: !Ref FetchPages
          FETCH_WORKERS: !Ref FetchWorkers
      Policies:
        - Statement:
            - {Effect: Allow, Action: [s3:GetObject], Resource: !Sub "${WorkBucket.Arn}/manifests/*"}
            - {Effect: Allow, Action: [s3:GetObject, s3:PutObject], Resource: !Sub "${WorkBucket.Arn}/overflow/offer/*"}
            - {Effect: Allow, Action: [s3:PutObject], Resource: !Sub "${WorkBucket.Arn}/frontier/*"}
            - {Effect: Allow, Action: [dynamodb:GetItem], Resource: !GetAtt FeedsTable.Arn}
            - {Effect: Allow, Action: [dynamodb:BatchGetItem, dynamodb:BatchWriteItem], Resource: !GetAtt OffersTable.Arn}
            - {Effect: Allow, Action: [dynamodb:PutItem, dynamodb:DeleteItem], Resource: !GetAtt LanesTable.Arn}
            - {Effect: Allow, Action: [sqs:SendMessage], Resource: !GetAtt ReconcileQueue.Arn}
            - {Effect: Allow, Action: [sqs:SendMessage], Resource: !GetAtt RevisitQueue.Arn}
      Events:
        Queue:
          Type: SQS
          Properties:
            Queue: !GetAtt OffersQueue.Arn
            ScalingConfig: {MaximumConcurrency: !If [HasOneLane, 2, !Ref MaxConcurrency]}
            BatchSize: 10
            FunctionResponseTypes: [ReportBatchItemFailures]

  ExtractPagesFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/extract_pages/
      MemorySize: 1024
      Timeout: 900
      RecursiveLoop: Allow  # it wakes itself for as long as pages wait
      Environment:
        Variables:
          OFFERS_TABLE: !Ref OffersTable
          HOSTS_TABLE: !Ref HostsTable
          OFFERS_QUEUE: !Ref OffersQueue
          REVISIT_QUEUE: !Ref RevisitQueue
          FRESH_DAYS: !Ref FreshDays
          FETCH_PAGES: !Ref FetchPages
          FETCH_WORKERS: !Ref FetchWorkers
          REQUESTS_PER_SECOND: !Ref RequestsPerSecond
          ALLOW_PRIVATE_HOSTS: !Ref AllowPrivateHosts
          USER_AGENT: !Ref UserAgent
      Policies:
        - Statement:
            - {Effect: Allow, Action: [s3:GetObject], Resource: !Sub "${WorkBucket.Arn}/overflow/offer/*"}
            - {Effect: Allow, Action: [s3:GetObject, s3:PutObject, s3:DeleteObject], Resource: !Sub "${WorkBucket.Arn}/frontier/*"}
            - {Effect: Allow, Action: [s3:ListBucket], Resource: !GetAtt WorkBucket.Arn}
            - {Effect: Allow, Action: [dynamodb:BatchGetItem], Resource: !GetAtt OffersTable.Arn}
            - {Effect: Allow, Action: [dynamodb:PutItem], Resource: !GetAtt HostsTable.Arn}
            - {Effect: Allow, Action: [dynamodb:PutItem, dynamodb:DeleteItem], Resource: !GetAtt LanesTable.Arn}
            - {Effect: Allow, Action: [sqs:SendMessage], Resource: !GetAtt RevisitQueue.Arn}
            - {Effect: Allow, Action: [sqs:SendMessage], Resource: !GetAtt OffersQueue.Arn}
      Events:
        Revisits:
          Type: SQS
          Properties:
            Queue: !GetAtt RevisitQueue.Arn
            ScalingConfig: {MaximumConcurrency: !If [HasOneLane, 2, !Ref MaxConcurrency]}
            BatchSize: 1
            FunctionResponseTypes: [ReportBatchItemFailures]

  ReconcileOffersFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/reconcile_offers/
      MemorySize: 3008
      Timeout: 300
      Environment:
        Variables:
          OFFERS_TABLE: !Ref OffersTable
          RECONCILED_TABLE: !Ref ReconciledTable
          CLUSTER_QUEUE: !Ref ClusterQueue
      Policies:
        - Statement:
            - {Effect: Allow, Action: [s3:GetObject], Resource: !Sub "${WorkBucket.Arn}/models/*"}
            - {Effect: Allow, Action: [s3:ListBucket], Resource: !GetAtt WorkBucket.Arn}
            - {Effect: Allow, Action: [s3:GetObject], Resource: !Sub "${WorkBucket.Arn}/overflow/offer/*"}
            - {Effect: Allow, Action: [s3:GetObject, s3:PutObject], Resource: !Sub "${WorkBucket.Arn}/overflow/reconciled/*"}
            - {Effect: Allow, Action: [dynamodb:BatchGetItem], Resource: !GetAtt OffersTable.Arn}
            - {Effect: Allow, Action: [dynamodb:BatchGetItem, dynamodb:BatchWriteItem], Resource: !GetAtt ReconciledTable.Arn}
            - {Effect: Allow, Action: [dynamodb:PutItem, dynamodb:DeleteItem], Resource: !GetAtt LanesTable.Arn}
            - {Effect: Allow, Action: [sqs:SendMessage], Resource: !GetAtt ClusterQueue.Arn}
      Events:
        Queue:
          Type: SQS
          Properties:
            Queue: !GetAtt ReconcileQueue.Arn
            ScalingConfig: {MaximumConcurrency: !If [HasOneLane, 2, !Ref MaxConcurrency]}
            BatchSize: 10
            FunctionResponseTypes: [ReportBatchItemFailures]

  ClusterOffersFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/cluster_offers/
      MemorySize: 3008
      Timeout: 300
      Environment:
        Variables:
          RECONCILED_TABLE: !Ref ReconciledTable
          CLUSTERS_TABLE: !Ref ClustersTable
          FUSE_QUEUE: !Ref FuseQueue
      Policies:
        - Statement:
            - {Effect: Allow, Action: [s3:GetObject, s3:PutObject, s3:DeleteObject], Resource: !Sub "${WorkBucket.Arn}/journal/*"}
            - {Effect: Allow, Action: [s3:GetObject], Resource: !Sub "${WorkBucket.Arn}/models/*"}
            - {Effect: Allow, Action: [s3:ListBucket], Resource: !GetAtt WorkBucket.Arn}
            - {Effect: Allow, Action: [s3:GetObject], Resource: !Sub "${WorkBucket.Arn}/overflow/reconciled/*"}
            - {Effect: Allow, Action: [s3:GetObject, s3:PutObject], Resource: !Sub "${WorkBucket.Arn}/overflow/clusters/*"}
            - {Effect: Allow, Action: [dynamodb:BatchGetItem], Resource: !GetAtt ReconciledTable.Arn}
            - {Effect: Allow, Action: [dynamodb:BatchGetItem, dynamodb:BatchWriteItem], Resource: !GetAtt ClustersTable.Arn}
            - {Effect: Allow, Action: [dynamodb:PutItem, dynamodb:DeleteItem], Resource: !GetAtt LanesTable.Arn}
            - {Effect: Allow, Action: [sqs:SendMessage], Resource: !GetAtt FuseQueue.Arn}
      Events:
        Queue:
          Type: SQS
          Properties:
            Queue: !GetAtt ClusterQueue.Arn
            ScalingConfig: {MaximumConcurrency: !If [HasOneLane, 2, 4]}  # one for each lane
            BatchSize: 10
            FunctionResponseTypes: [ReportBatchItemFailures]

  FuseProductsFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/fuse_products/
      MemorySize: 1769
      Timeout: 300
      RecursiveLoop: Allow  # a product tells its namesakes
      Environment:
        Variables:
          RECONCILED_TABLE: !Ref ReconciledTable
          CLUSTERS_TABLE: !Ref ClustersTable
          PRODUCTS_TABLE: !Ref ProductsTable
          TITLES_TABLE: !Ref TitlesTable
          FUSE_QUEUE: !Ref FuseQueue
          MIN_CONFIDENCE: !Ref MinConfidence
          MIN_READINESS: !Ref MinReadiness
      Policies:
        - Statement:
            - {Effect: Allow, Action: [s3:GetObject], Resource: !Sub "${WorkBucket.Arn}/models/*"}
            - {Effect: Allow, Action: [s3:ListBucket], Resource: !GetAtt WorkBucket.Arn}
            - {Effect: Allow, Action: [s3:GetObject], Resource: !Sub "${WorkBucket.Arn}/overflow/*"}
            - {Effect: Allow, Action: [s3:PutObject], Resource: !Sub "${WorkBucket.Arn}/overflow/product/*"}
            - {Effect: Allow, Action: [s3:PutObject], Resource: !Sub "${WorkBucket.Arn}/overflow/claim/*"}
            - {Effect: Allow, Action: [dynamodb:BatchGetItem], Resource: !GetAtt ReconciledTable.Arn}
            - {Effect: Allow, Action: [dynamodb:BatchGetItem], Resource: !GetAtt ClustersTable.Arn}
            - {Effect: Allow, Action: [dynamodb:BatchGetItem, dynamodb:BatchWriteItem], Resource: !GetAtt ProductsTable.Arn}
            - {Effect: Allow, Action: [dynamodb:BatchGetItem, dynamodb:BatchWriteItem, dynamodb:UpdateItem], Resource: !GetAtt TitlesTable.Arn}
            - {Effect: Allow, Action: [dynamodb:PutItem, dynamodb:DeleteItem], Resource: !GetAtt LanesTable.Arn}
            - {Effect: Allow, Action: [sqs:SendMessage], Resource: !GetAtt FuseQueue.Arn}
      Events:
        Queue:
          Type: SQS
          Properties:
            Queue: !GetAtt FuseQueue.Arn
            ScalingConfig: {MaximumConcurrency: !If [HasOneLane, 2, !Ref MaxConcurrency]}
            BatchSize: 10
            FunctionResponseTypes: [ReportBatchItemFailures]

  # ---- Reading products over HTTP

  ProductsApi:
    Type: AWS::Serverless::HttpApi
    Properties:
      Auth: {EnableIamAuthorizer: true, DefaultAuthorizer: AWS_IAM}

  QueryProductsFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/query_products/
      MemorySize: 1769
      Timeout: 29
      Environment:
        Variables:
          CLUSTERS_TABLE: !Ref ClustersTable
          PRODUCTS_TABLE: !Ref ProductsTable
      Policies:
        - Statement:
            - {Effect: Allow, Action: [s3:GetObject], Resource: !Sub "${WorkBucket.Arn}/models/*"}
            - {Effect: Allow, Action: [s3:GetObject], Resource: !Sub "${WorkBucket.Arn}/overflow/*"}
            - {Effect: Allow, Action: [s3:ListBucket], Resource: !GetAtt WorkBucket.Arn}
            - {Effect: Allow, Action: [dynamodb:BatchGetItem], Resource: !GetAtt ClustersTable.Arn}
            - {Effect: Allow, Action: [dynamodb:BatchGetItem], Resource: !GetAtt ProductsTable.Arn}
            - {Effect: Allow, Action: [dynamodb:Query], Resource: !Sub "${ProductsTable.Arn}/index/*"}
      Events:
        Read:
          Type: HttpApi
          Properties: {ApiId: !Ref ProductsApi, Method: GET, Path: "/{proxy+}"}

  # ---- Retraining. pyarrow and scikit-learn are too large to share a function.

  SnapshotInputsFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/snapshot_inputs/
      MemorySize: !Ref TrainingMemory
      Timeout: 900
      EphemeralStorage: {Size: 10240}
      Environment:
        Variables:
          INPUT_BUCKET: !Ref InputBucket
          PRODUCTS_TABLE: !Ref ProductsTable
      Policies:
        - Statement:
            - {Effect: Allow, Action: [s3:GetObject], Resource: !Sub "${InputBucket.Arn}/*"}
            - {Effect: Allow, Action: [s3:ListBucket], Resource: !GetAtt InputBucket.Arn}
            - {Effect: Allow, Action: [s3:GetObject], Resource: !Sub "${WorkBucket.Arn}/overflow/product/*"}
            - {Effect: Allow, Action: [s3:PutObject], Resource: !Sub "${WorkBucket.Arn}/training/*"}
            - {Effect: Allow, Action: [dynamodb:BatchGetItem], Resource: !GetAtt ProductsTable.Arn}

  ScanSegmentFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/scan_segment/
      MemorySize: 1769
      Timeout: 900
      Environment:
        Variables:
          OFFERS_TABLE: !Ref OffersTable
      Policies:
        - Statement:
            - {Effect: Allow, Action: [s3:GetObject], Resource: !Sub "${WorkBucket.Arn}/overflow/offer/*"}
            - {Effect: Allow, Action: [s3:PutObject], Resource: !Sub "${WorkBucket.Arn}/training/*"}
            - {Effect: Allow, Action: [dynamodb:Scan], Resource: !GetAtt OffersTable.Arn}

  SampleOffersFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/sample_offers/
      MemorySize: !Ref TrainingMemory
      Timeout: 900
      Environment:
        Variables:
          OFFERS_TABLE: !Ref OffersTable
      Policies:
        - Statement:
            - {Effect: Allow, Action: [s3:GetObject], Resource: !Sub "${WorkBucket.Arn}/overflow/offer/*"}
            - {Effect: Allow, Action: [s3:GetObject, s3:PutObject], Resource: !Sub "${WorkBucket.Arn}/training/*"}
            - {Effect: Allow, Action: [dynamodb:BatchGetItem], Resource: !GetAtt OffersTable.Arn}

  PrepareHistoryFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/prepare_history/
      MemorySize: !Ref TrainingMemory
      Timeout: 900
      Policies:
        - Statement:
            - {Effect: Allow, Action: [s3:GetObject, s3:PutObject], Resource: !Sub "${WorkBucket.Arn}/training/*"}

  PlanShardsFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/plan_shards/
      MemorySize: !Ref TrainingMemory
      Timeout: 900
      Policies:
        - Statement:
            - {Effect: Allow, Action: [s3:GetObject, s3:PutObject], Resource: !Sub "${WorkBucket.Arn}/training/*"}

  MeasureShardFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/measure_shard/
      MemorySize: 3008
      Timeout: 900
      Policies:
        - Statement:
            - {Effect: Allow, Action: [s3:GetObject, s3:PutObject], Resource: !Sub "${WorkBucket.Arn}/training/*"}

  TrainModelFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/train_model/
      MemorySize: !Ref TrainingMemory
      Timeout: 900
      Policies:
        - Statement:
            - {Effect: Allow, Action: [s3:GetObject], Resource: !Sub "${WorkBucket.Arn}/training/*"}
            - {Effect: Allow, Action: [s3:PutObject], Resource: !Sub "${WorkBucket.Arn}/models/*"}

  PublishModelFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/publish_model/
      MemorySize: !Ref TrainingMemory
      Timeout: 900
      Policies:
        - Statement:
            - {Effect: Allow, Action: [s3:GetObject], Resource: !Sub "${WorkBucket.Arn}/models/*"}
            - {Effect: Allow, Action: [s3:GetObject], Resource: !Sub "${WorkBucket.Arn}/training/*"}
            - {Effect: Allow, Action: [s3:PutObject], Resource: !Sub "${WorkBucket.Arn}/models/*"}
            - {Effect: Allow, Action: [s3:ListBucket], Resource: !GetAtt WorkBucket.Arn}

  RequeueOffersFunction:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/requeue_offers/
      MemorySize: 1769
      Timeout: 900
      Environment:
        Variables:
          OFFERS_TABLE: !Ref OffersTable
          RECONCILE_QUEUE: !Ref ReconcileQueue
      Policies:
        - Statement:
            - {Effect: Allow, Action: [s3:GetObject], Resource: !Sub "${WorkBucket.Arn}/overflow/offer/*"}
            - {Effect: Allow, Action: [dynamodb:Scan], Resource: !GetAtt OffersTable.Arn}
            - {Effect: Allow, Action: [sqs:SendMessage], Resource: !GetAtt ReconcileQueue.Arn}

  RetrainStateMachine:
    Type: AWS::Serverless::StateMachine
    Properties:
      DefinitionUri: infra/retrain.asl.json
      DefinitionSubstitutions:
        SnapshotInputs: !GetAtt SnapshotInputsFunction.Arn
        ScanSegment: !GetAtt ScanSegmentFunction.Arn
        SampleOffers: !GetAtt SampleOffersFunction.Arn
        PrepareHistory: !GetAtt PrepareHistoryFunction.Arn
        PlanShards: !GetAtt PlanShardsFunction.Arn
        MeasureShard: !GetAtt MeasureShardFunction.Arn
        TrainModel: !GetAtt TrainModelFunction.Arn
        PublishModel: !GetAtt PublishModelFunction.Arn
        RequeueOffers: !GetAtt RequeueOffersFunction.Arn
      Policies:
        - LambdaInvokePolicy: {FunctionName: !Ref SnapshotInputsFunction}
        - LambdaInvokePolicy: {FunctionName: !Ref ScanSegmentFunction}
        - LambdaInvokePolicy: {FunctionName: !Ref SampleOffersFunction}
        - LambdaInvokePolicy: {FunctionName: !Ref PrepareHistoryFunction}
        - LambdaInvokePolicy: {FunctionName: !Ref PlanShardsFunction}
        - LambdaInvokePolicy: {FunctionName: !Ref MeasureShardFunction}
        - LambdaInvokePolicy: {FunctionName: !Ref TrainModelFunction}
        - LambdaInvokePolicy: {FunctionName: !Ref PublishModelFunction}
        - LambdaInvokePolicy: {FunctionName: !Ref RequeueOffersFunction}
      Events:
        Schedule:
          Type: Schedule
          Properties:
            Schedule: !Ref RetrainSchedule

  # ---- Operations. docs/runbook.md says what to do about each alarm.

  Logs:
    Type: AWS::Logs::LogGroup
    Properties:
      RetentionInDays: !Ref LogRetentionDays

  DeadLettersAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: A message failed five times.
      Threshold: 0
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanThreshold
      TreatMissingData: notBreaching
      AlarmActions: !If [HasAlarmTopic, [!Ref AlarmTopic], !Ref AWS::NoValue]
      Metrics:
        - {Id: total, Expression: SUM(METRICS())}
        - Id: feeds
          ReturnData: false
          MetricStat:
            Stat: Maximum
            Period: 300
            Metric:
              Namespace: AWS/SQS
              MetricName: ApproximateNumberOfMessagesVisible
              Dimensions: [{Name: QueueName, Value: !GetAtt FeedsDeadLetters.QueueName}]
        - Id: offers
          ReturnData: false
          MetricStat:
            Stat: Maximum
            Period: 300
            Metric:
              Namespace: AWS/SQS
              MetricName: ApproximateNumberOfMessagesVisible
              Dimensions: [{Name: QueueName, Value: !GetAtt OffersDeadLetters.QueueName}]
        - Id: revisit
          ReturnData: false
          MetricStat:
            Stat: Maximum
            Period: 300
            Metric:
              Namespace: AWS/SQS
              MetricName: ApproximateNumberOfMessagesVisible
              Dimensions: [{Name: QueueName, Value: !GetAtt RevisitDeadLetters.QueueName}]
        - Id: reconcile
          ReturnData: false
          MetricStat:
            Stat: Maximum
            Period: 300
            Metric:
              Namespace: AWS/SQS
              MetricName: ApproximateNumberOfMessagesVisible
              Dimensions: [{Name: QueueName, Value: !GetAtt ReconcileDeadLetters.QueueName}]
        - Id: cluster
          ReturnData: false
          MetricStat:
            Stat: Maximum
            Period: 300
            Metric:
              Namespace: AWS/SQS
              MetricName: ApproximateNumberOfMessagesVisible
              Dimensions: [{Name: QueueName, Value: !GetAtt ClusterDeadLetters.QueueName}]
        - Id: fuse
          ReturnData: false
          MetricStat:
            Stat: Maximum
            Period: 300
            Metric:
              Namespace: AWS/SQS
              MetricName: ApproximateNumberOfMessagesVisible
              Dimensions: [{Name: QueueName, Value: !GetAtt FuseDeadLetters.QueueName}]

  QueueAgeAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: A queue is not keeping up.
      Threshold: !Ref MaxQueueAgeSeconds
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanThreshold
      TreatMissingData: notBreaching
      AlarmActions: !If [HasAlarmTopic, [!Ref AlarmTopic], !Ref AWS::NoValue]
      Metrics:
        - {Id: oldest, Expression: MAX(METRICS())}
        - Id: feeds
          ReturnData: false
          MetricStat:
            Stat: Maximum
            Period: 300
            Metric:
              Namespace: AWS/SQS
              MetricName: ApproximateAgeOfOldestMessage
              Dimensions: [{Name: QueueName, Value: !GetAtt FeedsQueue.QueueName}]
        - Id: offers
          ReturnData: false
          MetricStat:
            Stat: Maximum
            Period: 300
            Metric:
              Namespace: AWS/SQS
              MetricName: ApproximateAgeOfOldestMessage
              Dimensions: [{Name: QueueName, Value: !GetAtt OffersQueue.QueueName}]
        - Id: reconcile
          ReturnData: false
          MetricStat:
            Stat: Maximum
            Period: 300
            Metric:
              Namespace: AWS/SQS
              MetricName: ApproximateAgeOfOldestMessage
              Dimensions: [{Name: QueueName, Value: !GetAtt ReconcileQueue.QueueName}]
        - Id: cluster
          ReturnData: false
          MetricStat:
            Stat: Maximum
            Period: 300
            Metric:
              Namespace: AWS/SQS
              MetricName: ApproximateAgeOfOldestMessage
              Dimensions: [{Name: QueueName, Value: !GetAtt ClusterQueue.QueueName}]
        - Id: fuse
          ReturnData: false
          MetricStat:
            Stat: Maximum
            Period: 300
            Metric:
              Namespace: AWS/SQS
              MetricName: ApproximateAgeOfOldestMessage
              Dimensions: [{Name: QueueName, Value: !GetAtt FuseQueue.QueueName}]

  RetrainingAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: Retraining failed or timed out.
      Threshold: 0
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanThreshold
      TreatMissingData: notBreaching
      AlarmActions: !If [HasAlarmTopic, [!Ref AlarmTopic], !Ref AWS::NoValue]
      Metrics:
        - {Id: total, Expression: SUM(METRICS())}
        - Id: failed
          ReturnData: false
          MetricStat:
            Stat: Sum
            Period: 300
            Metric:
              Namespace: AWS/States
              MetricName: ExecutionsFailed
              Dimensions: [{Name: StateMachineArn, Value: !Ref RetrainStateMachine}]
        - Id: timedout
          ReturnData: false
          MetricStat:
            Stat: Sum
            Period: 300
            Metric:
              Namespace: AWS/States
              MetricName: ExecutionsTimedOut
              Dimensions: [{Name: StateMachineArn, Value: !Ref RetrainStateMachine}]

  Dashboard:
    Type: AWS::CloudWatch::Dashboard
    Properties:
      DashboardBody: !Sub |
        {"widgets": [
          {"type": "metric", "x": 0, "y": 2, "width": 12, "height": 6, "properties": {
            "title": "Offers", "region": "${AWS::Region}", "stat": "Sum", "metrics": [
              ["prodsynth", "OffersRead", "service", "${AWS::StackName}"],
              ["prodsynth", "OffersChanged", "service", "${AWS::StackName}"],
              ["prodsynth", "OffersHeld", "service", "${AWS::StackName}"],
              ["prodsynth", "ProductsWritten", "service", "${AWS::StackName}"]]}},
          {"type": "metric", "x": 12, "y": 2, "width": 12, "height": 6, "properties": {
            "title": "Problems", "region": "${AWS::Region}", "stat": "Sum", "metrics": [
              ["prodsynth", "RowsRejected", "service", "${AWS::StackName}"],
              ["prodsynth", "FeedsRefused", "service", "${AWS::StackName}"],
              ["prodsynth", "FeedsShrunk", "service", "${AWS::StackName}"],
              ["prodsynth", "PagesFailed", "service", "${AWS::StackName}"],
              ["prodsynth", "ModelsRefused", "service", "${AWS::StackName}"]]}},
          {"type": "metric", "x": 0, "y": 8, "width": 24, "height": 6, "properties": {
            "title": "Oldest message, seconds", "region": "${AWS::Region}", "stat": "Maximum", "metrics": [
              ["AWS/SQS", "ApproximateAgeOfOldestMessage", "QueueName", "${FeedsQueue.QueueName}"],
              ["AWS/SQS", "ApproximateAgeOfOldestMessage", "QueueName", "${OffersQueue.QueueName}"],
              ["AWS/SQS", "ApproximateAgeOfOldestMessage", "QueueName", "${ReconcileQueue.QueueName}"],
              ["AWS/SQS", "ApproximateAgeOfOldestMessage", "QueueName", "${ClusterQueue.QueueName}"],
              ["AWS/SQS", "ApproximateAgeOfOldestMessage", "QueueName", "${FuseQueue.QueueName}"]]}},
          {"type": "alarm", "x": 0, "y": 0, "width": 24, "height": 2, "properties": {
            "alarms": ["${DeadLettersAlarm.Arn}", "${QueueAgeAlarm.Arn}", "${RetrainingAlarm.Arn}"]}}
        ]}

# The command line finds the stack's parts by them.
Outputs:
  InputBucket: {Value: !Ref InputBucket}
  WorkBucket: {Value: !Ref WorkBucket}
  FeedsTable: {Value: !Ref FeedsTable}
  OffersTable: {Value: !Ref OffersTable}
  HostsTable: {Value: !Ref HostsTable}
  LanesTable: {Value: !Ref LanesTable}
  ReconciledTable: {Value: !Ref ReconciledTable}
  ClustersTable: {Value: !Ref ClustersTable}
  TitlesTable: {Value: !Ref TitlesTable}
  ProductsTable: {Value: !Ref ProductsTable}
  FeedsQueue: {Value: !Ref FeedsQueue}
  FeedsDeadLetters: {Value: !Ref FeedsDeadLetters}
  OffersQueue: {Value: !Ref OffersQueue}
  OffersDeadLetters: {Value: !Ref OffersDeadLetters}
  RevisitQueue: {Value: !Ref RevisitQueue}
  RevisitDeadLetters: {Value: !Ref RevisitDeadLetters}
  ReconcileQueue: {Value: !Ref ReconcileQueue}
  ReconcileDeadLetters: {Value: !Ref ReconcileDeadLetters}
  ClusterQueue: {Value: !Ref ClusterQueue}
  ClusterDeadLetters: {Value: !Ref ClusterDeadLetters}
  FuseQueue: {Value: !Ref FuseQueue}
  FuseDeadLetters: {Value: !Ref FuseDeadLetters}
  MaxConcurrency: {Value: !Ref MaxConcurrency}
  FetchWorkers: {Value: !Ref FetchWorkers}
  RetrainStateMachine: {Value: !Ref RetrainStateMachine}
  ProductsApiUrl: {Value: !Sub "https://${ProductsApi}.execute-api.${AWS::Region}.amazonaws.com"}
