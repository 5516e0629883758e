# The smallest stack with every feature that the runner handles.
AWSTemplateFormatVersion: "2010-09-09"
Transform: AWS::Serverless-2016-10-31

Parameters:
  Greeting: {Type: String, Default: hello, AllowedValues: [hello, hallo]}
  Loud: {Type: String, Default: false}

Globals:
  Function:
    Runtime: python3.13
    Timeout: 30
    Environment:
      Variables: {POWERTOOLS_SERVICE_NAME: toy, POWERTOOLS_METRICS_NAMESPACE: toy}

Resources:
  Bucket:
    Type: AWS::S3::Bucket
    Properties:
      VersioningConfiguration: {Status: Enabled}
      NotificationConfiguration:
        QueueConfigurations:
          - Event: s3:ObjectCreated:*
            Queue: !GetAtt Inbox.Arn
            Filter: {S3Key: {Rules: [{Name: prefix, Value: feeds/}]}}
  Table:
    Type: AWS::DynamoDB::Table
    Properties:
      BillingMode: PAY_PER_REQUEST
      AttributeDefinitions: [{AttributeName: id, AttributeType: S}]
      KeySchema: [{AttributeName: id, KeyType: HASH}]
  Inbox:
    Type: AWS::SQS::Queue
    Properties:
      VisibilityTimeout: 900
      RedrivePolicy: {deadLetterTargetArn: !GetAtt InboxDead.Arn, maxReceiveCount: 2}
  InboxDead:
    Type: AWS::SQS::Queue
  Ordered:
    Type: AWS::SQS::Queue
    Properties:
      FifoQueue: true
      ContentBasedDeduplication: true
      VisibilityTimeout: 900
      RedrivePolicy: {deadLetterTargetArn: !GetAtt OrderedDead.Arn, maxReceiveCount: 3}
  OrderedDead:
    Type: AWS::SQS::Queue
    Properties: {FifoQueue: true}

  Forward:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/toy
      Handler: app.forward
      Environment:
        Variables: {NEXT_QUEUE: !Ref Ordered}
      Events:
        Messages:
          Type: SQS
          Properties: {Queue: !GetAtt Inbox.Arn, BatchSize: 12, MaximumBatchingWindowInSeconds: 1}
  Consume:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/toy
      Handler: app.consume
      Events:
        Messages:
          Type: SQS
          Properties: {Queue: !GetAtt Ordered.Arn, BatchSize: 3, FunctionResponseTypes: [ReportBatchItemFailures]}
  Greet:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: functions/toy
      Handler: app.greet
      Environment:
        Variables: {GREETING: !Ref Greeting, LOUD: !Ref Loud}

  Machine:
    Type: AWS::Serverless::StateMachine
    Properties:
      DefinitionUri: greet.asl.json
      DefinitionSubstitutions: {Greet: !GetAtt Greet.Arn}
      Policies: [{LambdaInvokePolicy: {FunctionName: !Ref Greet}}]
      Events:
        Daily:
          Type: Schedule
          Properties: {Schedule: rate(1 day)}

Outputs:
  Machine: {Value: !Ref Machine}
  Inbox: {Value: !Ref Inbox}
