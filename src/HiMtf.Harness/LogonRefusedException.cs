namespace HiMtf.Harness;

/// <summary>The first try to log on has failed. The message is the cause, as far as it is known.</summary>
internal sealed class LogonRefusedException(string cause) : Exception(cause)
{
    public const string NoReason = "the other side closed the connection, and gave no reason";
}
