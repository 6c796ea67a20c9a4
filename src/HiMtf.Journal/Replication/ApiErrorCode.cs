namespace HiMtf.Journal.Replication;

/// <summary>The numbers by which JetStream's API names its errors.</summary>
internal static class ApiErrorCode
{
    public const int AccountFull = 10_002;
    public const int NoPeers = 10_005;
    public const int ServerFull = 10_023;
    public const int TooManyConsumers = 10_026;
    public const int TooManyStreams = 10_027;
    public const int MessageNotFound = 10_037;
    public const int NotEnabledForAccount = 10_039;
    public const int NoStorage = 10_047;
    public const int MessageTooLarge = 10_054;
    public const int StreamNotFound = 10_059;
    public const int NotEnabled = 10_076;
    public const int StoreFailed = 10_077;
    public const int SizeRequired = 10_113;
    public const int StreamTooLarge = 10_122;
}
